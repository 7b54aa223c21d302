"""What all compiled code shares: one lock, a notice of real compiling, and cache keys."""

import hashlib
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from numba import njit
from numba.core import event
from numba.core.caching import FunctionCache

_lock = threading.RLock()


class _Notice(event.Listener):
    """Logs once, when a compiler pass first runs. Loading from the cache runs none."""

    given = False

    def on_start(self, _event: Any) -> None:
        if not _Notice.given:
            _Notice.given = True
            logging.getLogger("seisbc").info(
                "compiling kernels for this CPU; later runs reuse them"
            )

    def on_end(self, _event: Any) -> None:
        pass


class LeanCache(FunctionCache):
    """numba's cache, without loading its whole library first, which takes half a second.

    That library is for compiling, and for run-time support that our kernels never call.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


@contextmanager
def compiling() -> Iterator[None]:
    """Hold this while compiling or loading a kernel."""
    with _lock, event.install_listener("numba:run_pass", _Notice()):
        yield


def compiled_once(function: Callable[..., Any], signature: tuple, **options: Any) -> Any:
    """For this signature alone, compiled now or loaded from the cache."""
    dispatcher = njit(**options)(function)
    allocates = options.get("_nrt", True)
    dispatcher._cache = (FunctionCache if allocates else LeanCache)(function)
    with compiling():
        dispatcher.compile(signature)
    dispatcher.disable_compile()
    return dispatcher


@cache
def source_digest(*paths: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:16]
