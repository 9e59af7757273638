"""The one plot style, and colours that mean the same in every lesson.

The hues come from the colour-blind-safe palettes of Okabe and Ito and of Paul Tol.
"""

from typing import Any

import matplotlib as mpl

#: The colour of each axis, role, verdict and activity, as "#RRGGBB".
COLOURS = {
    # sensor axes
    "x": "#D55E00", "y": "#009E73", "z": "#0072B2",
    # roles
    "raw": "#A0A0A0",  # what came in
    "signal": "#1B3A5C",  # what we made of it
    "truth": "#000000",
    "method": "#E69F00",  # the lesson's own method
    "rival": "#CC79A7",
    "other": "#56B4E9",  # a third contender
    # verdicts, which also differ by marker
    "hit": "#009E73", "false": "#D55E00", "missed": "#0072B2",
    # two-way questions
    "walking": "#332288", "not walking": "#777777", "leaky": "#CC79A7", "people": "#1B3A5C",
    # activities
    "walk": "#332288", "upstairs": "#44AA99", "downstairs": "#CC6677",
    "upslope": "#88CCEE", "downslope": "#AA4499", "run": "#882255", "gesture": "#999933",
    "lift_up": "#117733", "lift_down": "#D55E00",
    "still": "#777777", "stand": "#777777", "sit": "#99BB55", "lie": "#0077BB", "transition": "#EE9900",
}  # fmt: skip

_LINE_COLOURS = [COLOURS[role] for role in ("signal", "method", "rival", "other")]
_STYLE: dict[Any, Any] = {
    "figure.figsize": (9, 3),
    "figure.dpi": 96,
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.xmargin": 0.01,
    "axes.prop_cycle": mpl.rcsetup.cycler(color=_LINE_COLOURS),
    "lines.linewidth": 1.3,
    "legend.frameon": False,
    "image.cmap": "cividis",
}


def use_style() -> None:
    """Give every later figure the course's look, and print numbers briefly and tables unbroken.

    It changes the settings of matplotlib, pandas and NumPy until the kernel restarts. Figures become
    9 by 3 inches, and arrays print with three decimals. The numbers themselves do not change.

    Notes
    -----
    Used in lesson 00, and at the top of every other lesson.
    """
    import matplotlib.pyplot as plt
    import numpy as np
    import pandas as pd

    plt.get_backend()  # the notebook backend sets its own figure size when it loads, so load it first
    mpl.rcParams.update(_STYLE)
    pd.set_option("display.width", 200, "display.max_columns", 30)
    # With legacy, a single number prints as 1.5 and not as np.float64(1.5).
    np.set_printoptions(precision=3, suppress=True, legacy="1.25")
