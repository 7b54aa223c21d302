"""Rewrite the generated kernels from the derivations."""

from importlib.resources import files
from pathlib import Path

from .modules import sources

folder = Path(str(files("seisbc.kernels") / "generated")).resolve()
for name, text in sources().items():
    path = folder / name
    stale = not path.exists() or path.read_text(encoding="utf-8") != text
    if stale:
        path.write_text(text, encoding="utf-8", newline="\n")
    print(f"{'wrote' if stale else 'up to date:'} {path}")
