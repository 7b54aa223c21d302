"""Rewrite the generated kernels from the derivations."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from importlib.resources import files
from pathlib import Path

from .modules import WRITERS


def main() -> None:
    parser = argparse.ArgumentParser("python -m seisbc.derivations.generator", description=__doc__)
    parser.add_argument("modules", nargs="*", help="names of generated modules (default: all)")
    names = parser.parse_args().modules or list(WRITERS)
    if unknown := [name for name in names if name not in WRITERS]:
        parser.error(f"unknown modules {unknown}; allowed: {', '.join(WRITERS)}")
    folder = Path(str(files("seisbc.kernels") / "generated")).resolve()
    with ProcessPoolExecutor() as pool:
        texts = {folder / f"{name}.py": pool.submit(WRITERS[name]) for name in names}
        for path, text in texts.items():
            stale = not path.exists() or path.read_text(encoding="utf-8") != text.result()
            if stale:
                path.write_text(text.result(), encoding="utf-8", newline="\n")
            print(f"{'wrote' if stale else 'up to date:'} {path}", flush=True)


if __name__ == "__main__":
    main()
