"""Import a library that the core install leaves out."""

from importlib import import_module
from types import ModuleType


def require_extra(module: str, extra: str, purpose: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{purpose} needs {module.partition('.')[0]}: pip install 'seisbc[{extra}]', "
            f"or pip install '.[{extra}]' in a checkout"
        ) from error
