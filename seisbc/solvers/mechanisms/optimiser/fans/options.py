"""How the fan's search is compiled."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba import njit, typeof

from .....kernels import blocks, fan, generated
from .....kernels.compilation import compiled_once, source_digest

_OPTIONS = {"nogil": True, "error_model": "numpy"}
compiled = njit(**_OPTIONS, no_cpython_wrapper=True, no_cfunc_wrapper=True)
# For inner loops. Counting references to their rows would cost more than the arithmetic.
inner = njit(**_OPTIONS, no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False)


def digest() -> str:
    """An entry point closes over this: numba's cache is blind to edits in other files."""
    folder = Path(__file__).parent
    others = [Path(str(module.__file__)) for module in (blocks, fan, generated)]
    others += [others[-1].with_name("multiblock_link.py"), *folder.parent.glob("*.py")]
    return source_digest(*sorted([*folder.glob("*.py"), *others]))


def entry_point(function: Callable[..., Any], *examples: Any) -> Callable[..., Any]:
    """Compiled for arguments like these, or loaded from the cache."""
    return compiled_once(function, tuple(map(typeof, examples)), **_OPTIONS)
