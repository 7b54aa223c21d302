"""Find a text file's encoding, in the one place that all readers use."""

import codecs
from pathlib import Path

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BLOCK = 1 << 20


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
