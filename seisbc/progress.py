"""A progress bar for long work, on a terminal only."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_local = threading.local()


@contextmanager
def progress(total: int | None, done: int = 0) -> Iterator[Callable[[int], object]]:
    """Yields a function that counts finished cases. An outer bar silences inner ones."""
    if getattr(_local, "showing", False) or not (sys.stderr and sys.stderr.isatty()):
        yield lambda _count: None
        return
    from tqdm import tqdm

    _local.showing = True
    try:
        with tqdm(
            total=total, initial=done, unit=" cases", unit_scale=True, delay=1, leave=False
        ) as bar:
            yield bar.update
    finally:
        _local.showing = False
