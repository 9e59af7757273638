"""Programs that we start must come from the environment that has walkedu."""

import os
import sysconfig


def prefer_this_environment() -> None:
    """``start.py`` does not activate ``.venv``, so Jupyter and nbgrader could find another Python's tools."""
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    scripts, path = sysconfig.get_path("scripts"), os.environ.get("PATH", "")
    if path.split(os.pathsep)[0] != scripts:
        os.environ["PATH"] = os.pathsep.join([scripts, path])
