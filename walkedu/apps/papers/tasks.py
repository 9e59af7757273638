"""Data for the questions that several lessons ask, prepared as the lesson that introduces each does by hand."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from walkedu.datasets import HAPT_TEST_WALKERS, HAPT_WALKING, load_hapt, simulate_people
from walkedu.evaluation import balance, hold_out
from walkedu.recording import Windows
from walkedu.signals import casado_windows
from walkedu.validation import Indices


@dataclass(frozen=True, eq=False)
class WalkingTask:
    """Windows with two flags each, and the rows of the training and the test people."""

    windows: Windows
    walking: NDArray[np.bool_]
    simulated: NDArray[np.bool_]
    train: Indices
    test: Indices

    @property
    def real_test(self) -> Indices:
        return self.test[~self.simulated[self.test]]

    @property
    def simulated_test(self) -> Indices:
        return self.test[self.simulated[self.test]]

    def balanced(self, per_group: int, seed: int = 0) -> Indices:
        """Training rows, equally many of each kind: real or simulated, walking or not."""
        return self.train[balance((2 * self.walking + self.simulated)[self.train], per_group, seed=seed)]


def walking_task(overlap: float = 0.5, rate_hz: float | None = None) -> WalkingTask:
    """Lesson 06's "walking or not": HAPT, and 30 simulated people who walk and gesture with the phone in hand."""
    hapt = casado_windows(load_hapt(), overlap=overlap, rate_hz=rate_hz)
    people = simulate_people(30, [("still", 2), ("walk", 30), ("gesture", 90)], 50, placement="hand")
    hands = casado_windows(people, overlap=overlap, rate_hz=rate_hz)
    both = Windows.concatenate([hapt, hands[hands.labels != "still"]])
    train, test = hold_out(both.walkers, [*HAPT_TEST_WALKERS, *(person.walker for person in people[20:])])
    return WalkingTask(
        both, np.isin(both.labels, HAPT_WALKING), np.arange(len(both)) >= len(hapt), train, test
    )
