"""``walkedu reproduce``: the five papers' comparisons, and the figures of them that the lessons show.

Each paper has one module, with its methods, its tables and its contests; and a TOML file of the same name,
with what is said about it. ``engine`` runs and scores them all, and ``measured`` holds what came out.
"""

from typing import TYPE_CHECKING

from walkedu._lazy import on_first_use

if TYPE_CHECKING:
    from walkedu.apps.papers.figures import show_live, show_stored

__all__ = ["show_live", "show_stored"]

__getattr__, __dir__ = on_first_use(__name__)
