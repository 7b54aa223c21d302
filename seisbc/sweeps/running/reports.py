"""A calculation sheet for the row that governs each footing."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...questions.registry import QUESTIONS, question
from ...support.extras import require_extra
from .asking import Asker
from .chunks import Job
from .governing import naming_columns, ranked, ranking_of
from .stored import headings_in
from .study import Study
from .verdicts import Ranking

_LONGEST_NAME = 80


def require_reportable(study: Study, by: Sequence[str], folder: Path) -> None:
    """Refuse a bad request for sheets before the run, and not after it."""
    if not question(study.task).has_sheet:
        allowed = ", ".join(name for name, entry in QUESTIONS.items() if entry.has_sheet)
        raise ValueError(f"reports is only for the tasks {allowed}, not {study.task}")
    if not by:
        raise ValueError("reports needs --governing, with the column that names a footing")
    require_extra("matplotlib", "plot", "a calculation sheet")
    folder.mkdir(parents=True, exist_ok=True)


def _file_names(footings: list[str]) -> list[str]:
    """A name for each that any file system takes, and that differs from the others in any case."""
    names: dict[str, str] = {}
    for footing in footings:
        name = "footing-" + re.sub(r"[^\w-]+", "_", footing)[:_LONGEST_NAME]
        while name.casefold() in names:
            name += "_"
        names[name.casefold()] = f"{name}.html"
    return list(names.values())


def write_reports(study: Study, job: Job, results: Path, by: Sequence[str], folder: Path) -> int:
    """Write each footing's sheet, and return their number. A row that was refused has none."""
    headings = headings_in(results)
    cases = [name for name in study.names.case if name in headings]
    ranking = ranked(results, Ranking(*ranking_of(study.task), naming_columns(by, headings), cases))
    rows, (footings, labels) = ranking.rows(), ranking.labels()
    titles = (
        f"{name}, under {own}" if own else name for name, own in zip(footings, labels, strict=True)
    )
    sheets = iter(sorted(zip(rows, _file_names(footings), titles, strict=True)))
    written = 0
    for row in replace(study.restricted(sorted(rows)), chunk_size=1).chunks({}):
        _, name, title = next(sheets)
        (folder / name).unlink(missing_ok=True)  # an older pass must not outlive a refusal
        result: Any
        for _, result in Asker(job, row, {}).answers():
            result.report(folder / name, f"Footing {title}")
            written += 1
    return written
