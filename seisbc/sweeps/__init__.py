"""Ask one question for many cases: from a table, a grid or a sample, to a file of results."""

from .grids import Grid
from .output import read_metadata
from .run import sweep
from .samples import Sample
from .selecting import plot
from .tally import Summary

__all__ = ["Grid", "Sample", "Summary", "plot", "read_metadata", "sweep"]
