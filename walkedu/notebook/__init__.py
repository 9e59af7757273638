"""What lessons and exercises draw and check with. Each name is imported when it is first used."""

from typing import TYPE_CHECKING

from walkedu._lazy import on_first_use

if TYPE_CHECKING:
    from walkedu.notebook._exercises.exercise import Exercise
    from walkedu.notebook._exercises.standing import show_progress
    from walkedu.notebook._live.view import live_view
    from walkedu.notebook._recordings.mine import MyWalk, keep_walk, my_walk
    from walkedu.notebook._recordings.panel import MyRecordings
    from walkedu.notebook._teaching import caption, quiz
    from walkedu.notebook.checks import CheckFailed, check
    from walkedu.notebook.environment import check_environment
    from walkedu.notebook.field import field_data
    from walkedu.notebook.learning_curve import LearningCurve
    from walkedu.notebook.phone import draw_phone
    from walkedu.notebook.plots import (
        draw_alignment,
        draw_route,
        draw_strips,
        legend,
        mark_steps,
        plot_confusion,
        plot_scores,
        plot_signal,
        plot_spectrum,
        plot_xyz,
        shade_activities,
        shade_segments,
    )
    from walkedu.notebook.style import COLOURS, use_style
    from walkedu.notebook.upload import RecordingPicker
    from walkedu.notebook.widgets import explore

__all__ = [
    "COLOURS",
    "CheckFailed",
    "Exercise",
    "LearningCurve",
    "MyRecordings",
    "MyWalk",
    "RecordingPicker",
    "caption",
    "check",
    "check_environment",
    "draw_alignment",
    "draw_phone",
    "draw_route",
    "draw_strips",
    "explore",
    "field_data",
    "keep_walk",
    "legend",
    "live_view",
    "mark_steps",
    "my_walk",
    "plot_confusion",
    "plot_scores",
    "plot_signal",
    "plot_spectrum",
    "plot_xyz",
    "quiz",
    "shade_activities",
    "shade_segments",
    "show_live",  # these two have moved to walkedu.apps.papers
    "show_progress",
    "show_stored",
    "use_style",
]

__getattr__, __dir__ = on_first_use(__name__)
