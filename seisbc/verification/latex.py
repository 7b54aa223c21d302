"""A verification as a LaTeX document."""

from collections.abc import Iterable, Iterator

import sympy as sp

from .._version import __version__
from .report import Line, Section

_PREAMBLE = rf"""\documentclass{{article}}
\usepackage[margin=2cm]{{geometry}}
\usepackage{{amsmath,adjustbox}}
\setlength{{\parindent}}{{0pt}}
\setlength{{\parskip}}{{1ex}}
\title{{Verification by seisbc {__version__}}}
\author{{}}
\date{{}}
\begin{{document}}
\maketitle"""
_ESCAPES = str.maketrans({**{c: f"\\{c}" for c in "#$%&_{}"}, "<": "$<$", ">": "$>$"})


def _text(plain: str) -> str:
    return plain.translate(_ESCAPES)


def _line(line: Line) -> Iterator[str]:
    remark = f": {line.remark}" if line.remark else ""
    yield rf"\textbf{{{_text(line.subject)}}}: {_text(line.verdict + remark)}." + "\n"
    for label, expr in line.formulas.items():
        formula = rf"$\displaystyle\text{{{label}:}}\quad {sp.latex(expr)}$"
        yield rf"\adjustbox{{max width=\linewidth}}{{{formula}}}" + "\n"


def _section(section: Section) -> Iterator[str]:
    yield rf"\section{{{_text(section.title)}}}"
    yield _text(section.remark) + "\n"
    for line in section.lines:
        yield from _line(line)
    if section.columns:
        yield rf"\begin{{tabular}}{{{'r' * len(section.columns)}}}"
        for row in (section.columns, *zip(*section.columns.values(), strict=True)):
            yield " & ".join(map(_text, row)) + r" \\"
        yield r"\end{tabular}"


def document(sections: Iterable[Section]) -> str:
    body = (text for section in sections for text in _section(section))
    return "\n".join([_PREAMBLE, *body, r"\end{document}", ""])
