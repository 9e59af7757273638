"""The learned counter: a network says whether, how fast and when, and each turn of the phase is a step."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d
from scipy.special import expit

from walkedu._moved import forwarding
from walkedu.pedometer.counts import StepCount, into_bouts, is_countable
from walkedu.pedometer.inputs import FRAME_HZ, at_sample_rate, blur, bounce_size, describe
from walkedu.pedometer.network import REACH, Model, forward, load_model
from walkedu.recording import Recording
from walkedu.validation import Array, within

THRESHOLD = 0.9  # a walk is certain where the probability averages this over _CERTAIN_S
_CERTAIN_S = 2.0

# A step counts within _EDGE_S of certain walking, if the probability there is at least _LIKELY.
_EDGE_S = 2.0
_LIKELY = 0.5
# Between two certain stretches that are less than _HESITATION_S apart, _POSSIBLE is enough.
_HESITATION_S = 20.0
_POSSIBLE = 0.02
# A step's bounce must pass this share of that of the walking around it.
_FAINTEST = 0.3
_AROUND_S = 8

_STOP_S = 5.0  # a walk needs MIN_STEPS steps, and may stop for this long among them
_FEWEST_IN_A_BOUT = 3  # steps between two such stops

_CADENCE_RANGE_HZ = (0.7, 4.0)  # from a very slow walk to a sprint
_FOLLOW_S = 0.15  # the network's phase is averaged over about this time
_BLOCK = 6000  # frames; long recordings pass through the network in blocks, which bounds the memory


@dataclass(frozen=True, eq=False)
class Reading:
    """What the network makes of a recording, ten times a second.

    Each of these moments is a *frame*. ``predict`` returns a reading, and its ``count`` finds the steps.

    Attributes
    ----------
    time_s : (frame,) the middle of each frame, in seconds from the recording's first sample
    walking : (frame,) the probability, from 0 to 1, that the person is walking or running
    cadence_hz : (frame,) their steps per second, if they are; from 0.7 to 4
    turns : (frame,) the phase in whole turns, one for each step. It never falls, and it passes a whole
        number at the top of each step's bounce. It also rises at rest, where it means nothing.
    bounce : (frame,) the size of the bounce in m/s², as a root mean square over about one step

    Notes
    -----
    Taught in lesson 14.

    Examples
    --------
    A made-up reading of five seconds, with two turns a second and a probability of 0.8:

    >>> import numpy as np
    >>> from walkedu import pedometer
    >>> time_s = np.arange(50) / 10
    >>> ones = np.ones(50)
    >>> reading = pedometer.Reading(time_s, 0.8 * ones, 2 * ones, 2 * time_s, ones)
    >>> reading.count().steps
    0
    >>> reading.count(threshold=0.7).steps
    10
    """

    time_s: Array
    walking: Array
    cadence_hz: Array
    turns: Array
    bounce: Array

    def count(self, threshold: float = THRESHOLD) -> StepCount:
        """The steps in and around stretches of certain walking.

        Likely steps count just before and after such a stretch, and even unlikely ones between two:
        that is someone shuffling at a door. Steps that leave almost no bounce never count.

        Parameters
        ----------
        threshold : from 0 to 1. Walking is certain where its probability averages this much over two
            seconds. A lower one loses fewer true steps, and lets more false ones through.

        Returns
        -------
        A ``StepCount``.
        """
        within(threshold, "threshold", 0, 1)
        if not len(self.turns):
            return StepCount(())

        whole_turns = np.arange(np.ceil(self.turns[0]), self.turns[-1])
        candidates_s = np.interp(whole_turns, self.turns, self.time_s)
        is_step = self._is_in_a_walk(candidates_s, threshold) & self._has_bounce(candidates_s)

        # First drop the walks that are too short. Then split the others at their stops.
        walks = into_bouts(candidates_s[is_step], max_pause_s=_STOP_S)
        return into_bouts(walks.steps_s, min_steps=_FEWEST_IN_A_BOUT)

    def _is_in_a_walk(self, steps_s: Array, threshold: float) -> NDArray[np.bool_]:
        """Whether each step lies in or beside certain walking, or between two stretches of it."""
        mean_walking = uniform_filter1d(self.walking, round(_CERTAIN_S * FRAME_HZ))
        # The infinities give every step a certain moment before it and another after it.
        certain_s = np.r_[-np.inf, self.time_s[mean_walking >= threshold], np.inf]
        following = np.searchsorted(certain_s, steps_s)
        since_s = steps_s - certain_s[following - 1]
        until_s = certain_s[following] - steps_s

        walking = np.interp(steps_s, self.time_s, self.walking)
        is_near = (np.minimum(since_s, until_s) < _EDGE_S) & (walking >= min(_LIKELY, threshold))
        is_hesitation = (since_s + until_s < _HESITATION_S) & (walking >= _POSSIBLE)
        return is_near | is_hesitation

    def _has_bounce(self, steps_s: Array) -> NDArray[np.bool_]:
        """Whether each step bounces enough, compared with the walking around it."""
        weight = self.walking**4  # so that doubtful frames have almost no say in the mean
        weighted_bounce = blur(weight * self.bounce, _AROUND_S, FRAME_HZ)
        total_weight = blur(weight, _AROUND_S, FRAME_HZ) + 1e-9  # never zero
        usual_bounce = weighted_bounce / total_weight
        margin = self.bounce - _FAINTEST * usual_bounce
        return np.interp(steps_s, self.time_s, margin) > 0


def _run_network(inputs: NDArray[np.float32], model: Model) -> NDArray[np.float32]:
    """The outputs (frame, 4) for the inputs (frame, channel)."""
    # The network needs REACH frames on each side of a frame, so mirror the two ends.
    padded = np.pad(inputs, ((REACH, REACH), (0, 0)), mode="reflect")
    outputs = []
    for start in range(0, len(inputs), _BLOCK):
        block = padded[start : start + _BLOCK + 2 * REACH]
        outputs.append(forward(model, block))
    return np.concatenate(outputs)


def _turns(cadence_hz: Array, phase: Array) -> Array:
    """Advance at the cadence and follow the phase, so that a faint step cannot make the count slip.

    ``phase`` (frame,) holds complex numbers, whose angle goes round once in each step.
    """
    expected_turns = np.cumsum(cadence_hz) / FRAME_HZ
    # Turned back by the expected angle, the phase changes slowly, so it can be averaged.
    lead = blur(phase * np.exp(-2j * np.pi * expected_turns), _FOLLOW_S, FRAME_HZ)
    lead_turns = np.unwrap(np.angle(lead)) / (2 * np.pi)
    return np.maximum.accumulate(expected_turns + lead_turns)  # a step is never taken back


def predict(recording: Recording, model: Model | None = None) -> Reading:
    """Run the pedometer's network over a recording, and return what it says about each moment.

    This is the first half of ``count_steps``. Use it to plot the network's outputs, or to try several
    thresholds with ``Reading.count`` while running the network only once.

    Parameters
    ----------
    recording : its ``acc`` is in m/s², at 10 Hz or more, with or without gravity
    model : weights from ``load_model``; by default, the ones that come with the course

    Returns
    -------
    A ``Reading``, with ten frames a second. It has none if the recording lasts under two seconds.

    Raises
    ------
    InputError : if the rate is under 10 Hz, or ``acc`` seems not to be in m/s²

    Notes
    -----
    ``listen`` is another name for this function. Taught in lesson 14.

    Examples
    --------
    >>> from walkedu import datasets, pedometer
    >>> simulated = datasets.simulate([("still", 10), ("walk", 10)], rate_hz=50)
    >>> reading = pedometer.predict(simulated)
    >>> reading.walking.shape
    (200,)
    >>> reading.walking[[50, 150]].round(1).tolist()  # after 5 s and after 15 s
    [0.0, 1.0]
    """
    if not is_countable(recording):
        return Reading(*np.empty((5, 0)))  # five empty arrays

    acc, rate_hz = at_sample_rate(recording.acc, recording.rate_hz)
    inputs = describe(acc, recording.has_gravity)  # (frame, channel)
    outputs = _run_network(inputs, model or load_model())  # (frame, 4)
    log_odds, log_cadence, phase_x, phase_y = outputs.T

    middle_sample = 2 * np.arange(len(outputs)) + 0.5  # a frame holds two samples
    cadence_hz = np.exp(log_cadence, dtype=float).clip(*_CADENCE_RANGE_HZ)
    return Reading(
        time_s=middle_sample / rate_hz,
        walking=expit(log_odds.astype(float)),  # 1 / (1 + exp(-log_odds))
        cadence_hz=cadence_hz,
        turns=_turns(cadence_hz, phase_x + 1j * phase_y),
        bounce=bounce_size(inputs),
    )


def count_steps(recording: Recording, *, model: Model | None = None) -> StepCount:
    """Count the steps of a recording with the course's trained network.

    It uses only the acceleration, and the phone or watch may sit any way round. Walks of fewer than
    six steps (``MIN_STEPS``) are not counted.

    Parameters
    ----------
    recording : its ``acc`` is in m/s², at 10 Hz or more, with or without gravity
    model : weights from ``load_model``; by default, the ones that come with the course

    Returns
    -------
    A ``StepCount``, not a number. Its ``steps`` is the number of steps, and ``steps_s`` (step,) their
    times in seconds. ``bouts`` holds those times as one array for each stretch of walking, and
    ``spans_s`` (bout, 2) the start and end of each stretch. ``walking_s`` is the time spent walking,
    and ``cadence_spm`` the steps per minute in that time, or None without walking.

    Raises
    ------
    InputError : if the rate is under 10 Hz, or ``acc`` seems not to be in m/s²

    Notes
    -----
    A step is timed at the top of its bounce, just after the heel lands. The network looks several
    seconds ahead, so it cannot count live. docs/pedometer.md says where it fails. Taught in lesson 14.

    Examples
    --------
    A made-up phone that lies face up and bounces twice a second, for ten seconds:

    >>> import numpy as np
    >>> from walkedu import Recording, pedometer
    >>> time_s = np.arange(500) / 50
    >>> up = 9.81 + 2 * np.sin(2 * np.pi * 2 * time_s)
    >>> count = pedometer.count_steps(Recording(np.outer(up, [0, 0, 1]), rate_hz=50))
    >>> count.steps, len(count.bouts)
    (20, 1)
    >>> count.steps_s[4:7].round(1).tolist()
    [2.1, 2.6, 3.1]
    """
    return predict(recording, model).count()


__getattr__ = forwarding(__name__)
