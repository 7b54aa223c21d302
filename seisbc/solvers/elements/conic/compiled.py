"""Kernels that are compiled, or loaded from the cache, at their first call."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from numba import typeof

from ....kernels.compilation import compiled_once, compiling


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A decorator for a function that Python calls, always with arguments of the same types."""
    loaded: list[Any] = []

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if not loaded:
            with compiling():
                signature = tuple(map(typeof, arguments))
                loaded[:] = loaded or [compiled_once(function, signature, fastmath={"contract"})]
        return loaded[0](*arguments)

    return call
