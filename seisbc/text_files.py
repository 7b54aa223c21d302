"""Find a text file's encoding, in the one place that all readers use."""

import codecs
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BLOCK = 1 << 20
# What Windows saves "ANSI" text in. Of those that fit equally, the first is taken.
_CODE_PAGES = (
    "cp1252", "cp1251", "cp1250", "cp1253", "cp1254", "gb18030", "cp932", "cp949", "cp950",
    "cp1257", "cp1255", "cp1256", "cp874",
)  # fmt: skip
_EVIDENCE_LINES = 200


def declared_encoding(path: Path) -> str | None:
    """What a byte-order mark, the zeros of UTF-16, or valid UTF-8 shows. None for a code page."""
    with path.open("rb") as file:
        block = file.read(_BLOCK)
        for mark, name in _MARKS.items():
            if block.startswith(mark):
                return name
        for start, name in ((1, "utf-16-le"), (0, "utf-16-be")):
            if (
                block[start:400:2].count(0)
                > 0.3 * len(block[:400])
                > block[1 - start : 400 : 2].count(0)
            ):
                return name
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            while block:
                decoder.decode(block)
                block = file.read(_BLOCK)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            return None
    return "utf-8-sig"


def _foreign_lines(path: Path) -> dict[int, bytes]:
    """The first lines that are not ASCII, and at least one that is not UTF-8, by number."""
    found: dict[int, bytes] = {}
    has_broken = False
    with path.open(encoding="latin-1") as file:
        for number, text in enumerate(iter(partial(file.readline, _BLOCK), ""), start=1):
            if not text.isascii():
                line = text.encode("latin-1")
                is_broken = _decoded(line, "utf-8") is None
                if is_broken or len(found) < _EVIDENCE_LINES:
                    found[number] = line
                has_broken |= is_broken
                if has_broken and len(found) >= _EVIDENCE_LINES:
                    break
    return found


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _is_western(text: str) -> bool:
    """Accents come singly or in pairs, and no sign stands inside a word."""
    return not re.search(r"[^\x00-\x7f]{3}|[^\W\d_][\x80-\x9f\xa1-\xbf×÷ƒ†‡‰•˜ˆ][^\W\d_]", text)


def _guess_code_page(data: bytes, expected: str | None) -> str | None:
    from charset_normalizer import from_bytes

    texts = {name: text for name in _CODE_PAGES if (text := _decoded(data, name))}
    if expected and (fitting := [n for n, text in texts.items() if re.search(expected, text)]):
        texts = {name: texts[name] for name in fitting}
    if not texts:
        return None
    # Statistics mislead on a few accents, which are most often Western.
    if "cp1252" in texts and _is_western(texts["cp1252"]):
        return "cp1252"
    words = b" ".join(re.findall(rb"[A-Za-z]*[\x80-\xff][\x40-\xff]*", data))
    matches = from_bytes(words, cp_isolation=list(texts), preemptive_behaviour=False)
    scores = {
        name: match.chaos - match.coherence / 10
        for match in matches
        for name in match.could_be_from_charset
    }
    return min(texts, key=lambda name: scores.get(name, 1.0))


def find_encoding(
    path: Path, stated: str | None = None, expected: str | None = None
) -> tuple[str, str | None]:
    """The encoding, and a note for the user if it is a guess.

    A code page in which the pattern `expected` appears is preferred.
    """
    if stated is not None:
        try:
            "".encode(stated)
        except LookupError:
            raise ValueError(f"encoding = {stated!r} is unknown; try cp1252 or utf-8") from None
        return codecs.lookup(stated).name, None
    if declared := declared_encoding(path):
        return declared, None
    lines = _foreign_lines(path)
    data = b"".join(lines.values())
    number = next((n for n, line in lines.items() if _decoded(line, "utf-8") is None), 1)
    as_utf8 = re.sub(r"[\x00-\x7f]", "", data.decode("utf-8", "replace"))
    if 2 * as_utf8.count("\ufffd") <= len(as_utf8) and _has_utf8_word(data):
        raise ValueError(f"line {number} is not UTF-8, though other text is; retype that line")
    if b"\0\0" in data or not (guess := _guess_code_page(data, expected)):
        raise ValueError(f"line {number} is not text in any usual encoding; pass --encoding")
    shown = lines[number].decode(guess).strip()[:60]
    return guess, (
        f"The file is not Unicode, and was read as {guess}: line {number} is {shown!r}. If that "
        "looks wrong, pass --encoding."
    )


def _has_utf8_word(data: bytes) -> bool:
    """A whole run of high bytes is seldom UTF-8 by chance."""
    runs = re.findall(rb"[\x80-\xff]+", data)
    return 3 * sum(_decoded(run, "utf-8") is not None for run in runs) >= len(runs)


def numbered_lines(path: Path, encoding: str, longest: int) -> Iterator[tuple[int, str]]:
    """With any kind of line end. A line over `longest` characters is refused unread."""
    number = 0
    with path.open(encoding=encoding) as file:
        try:
            for number, line in enumerate(iter(partial(file.readline, longest + 1), ""), start=1):
                if len(line) > longest and not line.endswith("\n"):
                    raise ValueError(f"line {number} is over the limit of {longest:,} characters")
                yield number, line.lstrip("\ufeff")  # files joined end to end have several
        except UnicodeError:
            raise ValueError(
                f"it is not {encoding} text at or after line {number + 1}; pass its --encoding"
            ) from None
