"""What a request may spend, and what it has spent."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from threading import Event

from ..conic.program import Backend


class TimeIsUp(Exception):
    """The time limit passed in the middle of a solve."""


@dataclass
class Effort:
    """The means of solving one request, and a count of its work.

    A `helper` may take one of the two bounds. Work is the sum of a program's unknowns over its
    iterations, so it is the same on any machine and with any number of threads.
    """

    backend: Backend
    helper: Executor | None = None
    show: Callable[[str], object] = lambda _text: None
    stopped: Event = field(default_factory=Event)
    deadline: float = math.inf  # on the monotonic clock
    timed_out: bool = False
    _amounts: list[int] = field(default_factory=list)  # appending is safe from both threads

    @property
    def work(self) -> int:
        return sum(self._amounts)

    def spend(self, work: int) -> None:
        """Count work that is about to be done, or raise an exception if it must not be."""
        if self.stopped.is_set():
            raise InterruptedError
        if time.monotonic() > self.deadline:
            self.timed_out = True
            raise TimeIsUp
        self._amounts.append(work)
