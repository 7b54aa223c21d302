"""What all compiled code shares: one lock, a notice of real compiling, and cache keys."""

import hashlib
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import event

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


@contextmanager
def compiling() -> Iterator[None]:
    """Hold this while compiling or loading a kernel."""
    with _lock, event.install_listener("numba:run_pass", _Notice()):
        yield


@cache
def source_digest(*paths: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:16]
