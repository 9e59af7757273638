"""Where the student's own copy of the course is. Their recordings and their progress are kept in it."""

import os
from pathlib import Path

from walkedu.bundled import bundled_folder

COPY_VARIABLE = "WALKEDU_COPY"


def copy_folder() -> Path:
    """The nearest folder with the syllabus in it, from the working folder upwards; or else the working folder."""
    if named := os.environ.get(COPY_VARIABLE):
        return Path(named).expanduser()
    here = Path.cwd().resolve()
    for folder in (here, *here.parents):
        if folder == bundled_folder("course"):
            return folder.with_name(
                "my-course"
            )  # the master copy gets published, so it takes nothing personal
        if (folder / "syllabus.ipynb").is_file():
            return folder
    return here
