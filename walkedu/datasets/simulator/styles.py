"""The 18 walking styles of Kim et al. (2021), each a row of settings for one model of the left arm.

The numbers are plausible guesses. No real recordings of these styles are at hand.
"""

from typing import NamedTuple


class Style(NamedTuple):
    """Angles are in degrees. A hanging arm has all of them at zero."""

    activity: str
    pace: float  # these two are as in Bout
    vigour: float
    swing: float  # of the upper arm, forwards and back
    lift: float  # its mean forward angle
    elbow: float  # its mean bend
    elbow_swing: float  # how much that bend changes during a stride
    across: float  # the forearm's turn in towards the body
    twist: float  # about the forearm
    jolt: float  # the share of the heel's jolt that reaches the wrist


# fmt: off
#: Kim's 18 styles by name, for ``Bout.in_style``.
STYLES = {
    #                         activity      pace  vigour swing lift elbow swing across twist jolt
    "regular":          Style("walk",       1.00, 1.00,  16,    0,  20,   12,    10,    0,  0.35),
    "snow":             Style("walk",       0.82, 0.85,  11,    4,  30,    8,     0,    5,  0.20),
    "umbrella_left":    Style("walk",       0.98, 0.95,   2,   15, 100,    1,    35,    0,  0.35),
    "umbrella_right":   Style("walk",       0.98, 0.95,  20,    0,  18,   13,     5,    0,  0.35),
    "phone_left":       Style("walk",       0.93, 0.85,   1,   10,  85,    1,    30,  -60,  0.25),
    "phone_right":      Style("walk",       0.93, 0.85,  12,    0,  18,    8,    10,    0,  0.30),
    "dumbbell_left":    Style("walk",       1.00, 1.05,  10,    0,   8,    3,     5,    5,  0.60),
    "dumbbell_right":   Style("walk",       1.00, 1.05,  22,    2,  24,   16,     0,    0,  0.40),
    "dumbbell_both":    Style("walk",       1.02, 1.10,   8,    0,   8,    2,     5,    5,  0.65),
    "arms_crossed":     Style("walk",       0.96, 0.95,   1,   20, 100,    0,    80,   20,  0.70),
    "hands_behind":     Style("walk",       0.93, 0.90,   1,  -30,  50,    0,   110,   70,  0.70),
    "hands_in_pockets": Style("walk",       0.98, 1.00,   5,  -12,  50,    4,    30,   25,  0.90),
    "jogging":          Style("run",        1.00, 1.00,  24,  -10,  95,   14,    25,    0,  0.50),
    "uphill":           Style("upslope",    1.00, 1.00,  20,    4,  28,   16,    10,    0,  0.30),
    "downhill":         Style("downslope",  1.00, 1.00,  14,   -2,  18,   10,    10,    0,  0.45),
    "upstairs":         Style("upstairs",   1.00, 1.00,  10,    8,  40,   10,    15,    0,  0.30),
    "downstairs":       Style("downstairs", 1.00, 1.00,   6,    2,  35,    6,    10,    0,  0.45),
    "not_walking":      Style("gesture",    1.00, 0.50,   0,   15,  70,    0,    35,   50,  0.30),
}
# fmt: on

# The arm of a bout that names no style; any other activity lets it hang as in "regular".
USUAL_STYLE = {
    "run": "jogging", "upslope": "uphill", "downslope": "downhill",
    "upstairs": "upstairs", "downstairs": "downstairs", "gesture": "not_walking",
}  # fmt: skip
