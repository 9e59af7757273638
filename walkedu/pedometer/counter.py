"""The learned counter: a network says whether, how fast and when, and each turn of the phase is a step."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.special import expit

from walkedu._moved import forwarding
from walkedu.pedometer.counts import StepCount, into_bouts, is_countable
from walkedu.pedometer.inputs import FRAME_HZ, at_sample_rate, blur, bounce_size, describe
from walkedu.pedometer.network import REACH, Model, forward, load_model
from walkedu.recording import Recording
from walkedu.validation import Array, within

THRESHOLD = 0.9  # a walk is certain where the probability averages this over _CERTAIN_S
_CERTAIN_S, _EDGE_S, _HESITATION_S = 2.0, 2.0, 20.0
_STOP_S = 5.0  # a walk needs MIN_STEPS steps, and may stop for this long among them
_FAINTEST = 0.3  # a step's bounce, as a share of that of the walking around it
_BLOCK = 6000  # frames; long recordings pass through the network in blocks, which bounds the memory


@dataclass(frozen=True, eq=False)
class Reading:
    """What the network makes of a recording, ten times a second.

    Attributes
    ----------
    time_s : (frame,)
    walking : the probability that the person is walking or running
    cadence_hz : their steps per second, if they are
    turns : the phase in whole turns. It passes a whole number at the top of each step's bounce.
    bounce : the size of the bounce in m/s²
    """

    time_s: Array
    walking: Array
    cadence_hz: Array
    turns: Array
    bounce: Array

    def count(self, threshold: float = THRESHOLD) -> StepCount:
        """The steps in and around stretches of certain walking. A lower ``threshold`` counts more.

        Likely steps count just before and after such a stretch, and even unlikely ones between two:
        that is someone shuffling at a door. Steps that leave almost no bounce never count.
        """
        within(threshold, "threshold", 0, 1)
        if not len(self.turns):
            return StepCount(())
        steps_s = np.interp(np.arange(np.ceil(self.turns[0]), self.turns[-1]), self.turns, self.time_s)
        is_certain = uniform_filter1d(self.walking, round(_CERTAIN_S * FRAME_HZ)) >= threshold
        certain_s = np.r_[-np.inf, self.time_s[is_certain], np.inf]
        following = np.searchsorted(certain_s, steps_s)
        since_s, until_s = steps_s - certain_s[following - 1], certain_s[following] - steps_s
        weight = self.walking**4
        usual = blur(weight * self.bounce, 8, FRAME_HZ) / (blur(weight, 8, FRAME_HZ) + 1e-9)
        walking, margin = (
            np.interp(steps_s, self.time_s, v) for v in (self.walking, self.bounce - _FAINTEST * usual)
        )
        at_an_edge = (np.minimum(since_s, until_s) < _EDGE_S) & (walking >= min(0.5, threshold))
        hesitating = (since_s + until_s < _HESITATION_S) & (walking >= 0.02)
        walks = into_bouts(steps_s[(at_an_edge | hesitating) & (margin > 0)], max_pause_s=_STOP_S)
        return into_bouts(walks.steps_s, min_steps=3)


def _turns(cadence_hz: Array, phase: Array) -> Array:
    """Advance at the cadence and follow the phase, so that a faint step cannot make the count slip."""
    expected = np.cumsum(cadence_hz) / FRAME_HZ
    ahead = blur(phase * np.exp(-2j * np.pi * expected), 0.15, FRAME_HZ)
    return np.maximum.accumulate(expected + np.unwrap(np.angle(ahead)) / (2 * np.pi))


def predict(recording: Recording, model: Model | None = None) -> Reading:
    """Run the network, by default the shipped one, over ``recording``."""
    if not is_countable(recording):
        return Reading(*np.empty((5, 0)))
    acc, rate_hz = at_sample_rate(recording.acc, recording.rate_hz)
    inputs = describe(acc, recording.has_gravity)
    padded = np.pad(inputs, ((REACH, REACH), (0, 0)), mode="reflect")
    blocks = [padded[start : start + _BLOCK + 2 * REACH] for start in range(0, len(acc) // 2, _BLOCK)]
    odds, log_cadence, x, y = np.concatenate([forward(model or load_model(), block) for block in blocks]).T
    cadence_hz = np.exp(log_cadence, dtype=float).clip(0.7, 4.0)
    time_s = (2 * np.arange(len(odds)) + 0.5) / rate_hz
    return Reading(
        time_s, expit(odds.astype(float)), cadence_hz, _turns(cadence_hz, x + 1j * y), bounce_size(inputs)
    )


def count_steps(recording: Recording, *, model: Model | None = None) -> StepCount:
    """The steps of ``recording``, from its acceleration alone, at 10 Hz or more, with or without gravity.

    Walks of fewer than ``MIN_STEPS`` steps are not counted. docs/pedometer.md says where it fails.
    """
    return predict(recording, model).count()


__getattr__ = forwarding(__name__)
