"""What a request may spend, and what it has spent."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from threading import Event
from typing import Any, Generic, TypeVar

from ..conic.program import Backend

Found = TypeVar("Found")


class Exhausted(Exception):
    """The time or the work ran out in the middle of a solve."""


@dataclass
class Effort:
    """The means of solving one request, with a count of its work.

    Work is the sum of a program's unknowns over its iterations, so it is the same on any machine
    and with any number of threads. `ran_out` names the last limit that cut a solve short.
    """

    backend: Backend
    helper: Executor | None = None
    show: Callable[[str], object] = lambda _text: None
    stops: tuple[Event, ...] = field(default_factory=tuple)
    deadline: float = math.inf  # on the monotonic clock
    allowed: float = math.inf
    work: float = 0.0
    ran_out: str = ""

    def spend(self, work: float) -> None:
        """Count some work, or raise an exception if it must not be done."""
        if any(stop.is_set() for stop in self.stops):
            raise InterruptedError
        if time.monotonic() > self.deadline:
            self.ran_out = "time_limit"
            raise Exhausted
        if self.work + work > self.allowed:
            self.work, self.ran_out = max(self.work, self.allowed), "work"
            raise Exhausted
        self.work += work

    @contextmanager
    def keeping(self, share: float) -> Iterator[None]:
        """Keep back a share of the time and the work that are left, for what must follow."""
        deadline, allowed, now = self.deadline, self.allowed, time.monotonic()
        self.deadline = now + (1 - share) * (deadline - now)
        self.allowed = self.work + (1 - share) * (allowed - self.work)
        try:
            yield
        finally:
            self.deadline, self.allowed = deadline, allowed


class Ahead(Generic[Found]):
    """A solve that may be needed. Any helper starts on it at once, but it counts only if taken."""

    def __init__(self, effort: Effort, solve: Callable[..., Found], *arguments: Any) -> None:
        self._effort, self._solve, self._arguments, self._stop = effort, solve, arguments, Event()
        self._own = replace(effort, stops=(*effort.stops, self._stop), work=0.0, allowed=math.inf)
        self._future = effort.helper and effort.helper.submit(solve, *arguments, self._own)

    def take(self) -> Found:
        if not self._future:
            return self._solve(*self._arguments, self._effort)
        try:
            return self._future.result()
        finally:
            self._effort.spend(self._own.work)

    def drop(self) -> None:
        if self._future:
            self._future.cancel()
            self._stop.set()
