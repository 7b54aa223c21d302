"""Decide whether a table's column is a keyword that came after its task was first released.

An older table may have a column of that name with a meaning of its own, which was only copied. It
still runs if its cells show that, as `slope` does with "gentle". A column that could be meant as
the keyword is never passed over: it is used, or refused. The summary says which way it went.
"""

import difflib
import re
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from ...files.tables.arrow_tables import as_column
from ...files.tables.source import Source
from ...model.keyword_kinds import Choice, Count, Number, Subset, Switch
from ...model.keywords import KEYWORDS
from .headings import Vocabulary

_TYPO = 0.8  # likeness to a valid name
_NUMERIC = re.compile(r"\W{0,3}(\d|inf\b)", re.IGNORECASE)  # even with a unit, or out of range


class LaterColumns(NamedTuple):
    """The columns that are taken for later keywords, with notes.

    `foreign` are the headings of keywords that only other tasks take.
    """

    taken: list[int]
    foreign: list[str]
    notes: list[str]


def _cells(source: Source, index: int) -> Iterator[str]:
    """A column's distinct cells in each block, but for any that is empty."""
    for block in source.blocks():
        cells = dict.fromkeys(as_column(block.columns[index]).tolist())
        yield from filter(None, (str(cell).strip() for cell in cells if cell is not None))


def _could_be(name: str, cell: str) -> bool:
    """Whether a cell may be meant as this keyword's value, if only as a wrong one."""
    keyword = KEYWORDS[name]
    if isinstance(keyword, Number | Count):
        return bool(_NUMERIC.match(cell))
    if isinstance(keyword, Choice):
        options = [option.lower() for option in keyword.options if option]
        word = cell.lower().partition(",")[0] if isinstance(keyword, Subset) else cell.lower()
        return bool(difflib.get_close_matches(word, options, cutoff=_TYPO))
    return isinstance(keyword, Switch) and cell.lower() in Switch.WORDS


def could_hold(source: Source, index: int, name: str) -> bool:
    """Whether any cell of a column could be this keyword's value."""
    is_free = not isinstance(KEYWORDS[name], Number | Count | Choice | Switch)
    return is_free or any(_could_be(name, cell) for cell in _cells(source, index))


def holds_a_load(source: Source, index: int) -> bool:
    return any(_NUMERIC.match(cell) and re.search("[1-9]", cell) for cell in _cells(source, index))


def _own_meaning(source: Source, name: str, index: int) -> str | None:
    """What shows that the column is not the keyword. A `method` must be one in every row."""
    strange = None
    for cell in _cells(source, index):
        if not _could_be(name, cell):
            strange = strange or f"{name} = {cell[:60]!r} is unknown"
        elif name != "method":
            return None
    return strange


def _objection(
    source: Source, name: str, index: int, rivals: int, has_components: Callable[[], bool]
) -> str | None:
    """Why a column is not taken as the keyword, if it is not.

    A result names its method, and a lone series needs no name, so those two can be spared.
    """
    if name == "component":
        return None if has_components() else "no record holds several series"
    if name == "method" and rivals:
        return "two columns have that name, or method is given apart from it"
    return _own_meaning(source, name, index)


def later_columns(
    source: Source,
    vocabulary: Vocabulary,
    fixed: Collection[str],
    earlier: Collection[str] | None,
    has_components: Callable[[], bool],
) -> LaterColumns:
    """Decide which columns are the later keywords that they spell.

    `fixed` keywords follow the source's columns. `earlier` are those of a run that resumes.
    `has_components` says whether any record has several, which no older table could name.
    """
    width = len(source.headings)
    taken, foreign, notes = list(range(width, width + len(fixed))), [], []
    ruled = (meaning[0] for meaning in map(vocabulary.meaning, source.headings) if meaning)
    unruled = {i: h for i, h in enumerate(source.headings) if not vocabulary.is_ruled_on(h)}
    spelt = {index: own[0] for index, h in unruled.items() if (own := vocabulary.spelt(h))}
    given = [*fixed, *ruled, *spelt.values()]
    for index, heading in unruled.items():
        if not (name := spelt.get(index)):
            name = vocabulary.foreign(heading) if earlier is None else None
            if name and any(_could_be(name, cell) for cell in _cells(source, index)):
                foreign.append(heading)
            continue
        if name in vocabulary.established:
            continue
        if source.is_generated:
            taken.append(index)
            continue
        objection = _objection(source, name, index, given.count(name) - 1, has_components)
        if not objection and earlier is not None and name not in earlier:
            objection = "the run that this one resumes did not use it, so the answers leave it out"
        if objection:
            notes.append(f"The column {heading!r} is not taken as the keyword {name}: {objection}.")
        else:
            taken.append(index)
            notes.append(
                f"The column {heading!r} is taken as the keyword {name}, which an older seisbc "
                f"only copied; pass --keep {heading!r} to copy it unused."
            )
    return LaterColumns(taken, foreign, notes)
