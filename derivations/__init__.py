"""The mechanisms in sympy: geometry, velocity fields and their rates of work."""

from .catalogue import derive
from .comparison import Comparison
from .lookup import check, expressions

__all__ = ["Comparison", "check", "derive", "expressions"]
