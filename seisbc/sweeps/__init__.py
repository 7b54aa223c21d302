"""Ask one question for every row of a table."""

from .run import Summary, sweep

__all__ = ["Summary", "sweep"]
