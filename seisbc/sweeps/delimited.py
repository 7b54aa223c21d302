"""Cases from CSV or TSV, in any encoding and with any usual separator."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from ..text_files import find_encoding, numbered_lines
from .headings import Vocabulary
from .layout import HEADER_ROWS, SAMPLE_ROWS, Row, best_header, blocks_of, find_layout
from .source import Source, file_digest

MAX_LINE = 100_000  # characters

# Where semicolons part the cells, 1.250 is as likely to be 1250 as 1.25.
_USUAL_MARKS = {",": ".", ";": None, "\t": ".", "|": "."}
_GREEK_HEADING = r"(?m)(^|[,;\t])[ \"]*[φγΦ]['\" ]*([(\[,;\t]|\r?$)"
_NO_CELLS = re.compile(r"sep=.|```\w*|\x1a", re.IGNORECASE)

Line = tuple[int, str]


def _quoted_row(first: Line, later: Iterator[Line], again: deque[Line], separator: str) -> Row:
    """A quoted cell may span lines. If its quote never closes, those lines are read `again`."""
    taken: list[Line] = []

    def feed() -> Iterator[str]:
        yield first[1]
        while line := again.popleft() if again else next(later, None):
            taken.append(line)
            yield line[1]

    reader = partial(csv.reader, delimiter=separator, skipinitialspace=True)
    try:
        cells, problem = next(reader(feed(), strict=True)), None
    except csv.Error:
        again.extendleft(reversed(taken))
        cells = next(reader([first[1]]))
        problem = "a quote is not closed" if first[1].count('"') % 2 else None
    return Row(first[0], [cell.strip() for cell in cells], problem)


def read_rows(path: Path, encoding: str, separator: str) -> Iterator[Row]:
    lines = numbered_lines(path, encoding, MAX_LINE)
    again: deque[Line] = deque()
    while line := again.popleft() if again else next(lines, None):
        number, text = line
        if '"' in text:
            row = _quoted_row(line, lines, again, separator)
        else:
            row = Row(number, [cell.strip() for cell in text.split(separator)])
        if any(row.cells) and not (len(text) < 12 and _NO_CELLS.fullmatch(text.strip())):
            yield row


def _separator(path: Path, encoding: str, vocabulary: Vocabulary, decimal: str | None) -> str:
    """The one that shows the most keywords, and then the most headings."""

    def merit(separator: str) -> tuple[float, int, bool]:
        rows = list(islice(read_rows(path, encoding, separator), HEADER_ROWS))
        score, top = best_header(rows, vocabulary)
        return score, len(rows[top].cells) if rows else 0, separator != decimal

    return max(_USUAL_MARKS, key=merit)


def delimited_source(
    path: Path, vocabulary: Vocabulary, encoding: str | None, decimal: str | None
) -> Source:
    encoding, doubt = find_encoding(path, encoding, _GREEK_HEADING)
    # A first pass refuses a long line or a broken character before any work is done.
    line_count = sum(1 for _ in numbered_lines(path, encoding, MAX_LINE))
    separator = _separator(path, encoding, vocabulary, decimal)
    rows = partial(read_rows, path, encoding, separator)
    sample = list(islice(rows(), SAMPLE_ROWS))
    layout = find_layout(sample, vocabulary, "line", _USUAL_MARKS[separator])
    return Source(
        layout.headings,
        partial(blocks_of, rows, layout, pads=False),
        (len(sample) if len(sample) < SAMPLE_ROWS else line_count) - layout.skipped,
        "line",
        {"sha256": file_digest(path), "encoding": encoding, "separator": separator},
        layout.units,
        layout.notation,
        [*layout.notes, *filter(None, [doubt])],
    )
