"""An accelerogram from a file."""

from os import PathLike

from ..model.arguments import documented
from ..motion.records import Record, record_from


@documented
def read_record(
    path: str | PathLike[str], *, units: str | None = None, dt: float | None = None
) -> Record:
    """Read an accelerogram: PEER AT2, ESM ASCII, or text or CSV in one or two columns.

    `units` and `dt` are for a file that does not state them, and must agree with one that does.
    """
    return record_from(path, units, dt)
