"""Show the bounds as they close."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_logger = logging.getLogger("seisbc")


@contextmanager
def reporter() -> Iterator[Callable[[str, str], object]]:
    """Yields a function that shows a label and text: in place on a terminal, else in the log."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda label, text: _logger.info("%s%s", label, text)
        return
    from tqdm import tqdm

    with tqdm(desc="meshing", bar_format="{desc} [{elapsed}]", leave=False) as line:
        yield lambda label, text: line.set_description_str(label + text)
