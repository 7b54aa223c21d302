"""Vector arithmetic that emits LLVM instructions.

A formula is a plain Python function of `Lanes`. Running it once, while numba compiles, writes
one packed instruction for each operation. So packing never depends on an auto-vectoriser, long
formulas skip numba's type inference, and every lane runs the very same instructions.
"""

from __future__ import annotations

from collections.abc import Callable

from llvmlite import ir
from numba.core import cgutils

# Two AVX-512 registers, so that two dependency chains overlap. LLVM splits it on other CPUs.
WIDTH = 16

REALS = ir.VectorType(ir.DoubleType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
# Fusing a*b + c is the only liberty allowed: no reordering, and NaN and infinity are honoured.
_FUSE = ("contract",)


class _Vector:
    def __init__(self, builder: ir.IRBuilder, value: ir.Value) -> None:
        self.builder = builder
        self.value = value

    def __bool__(self) -> bool:
        raise TypeError("lanes cannot branch: use where()")


class Mask(_Vector):
    """One truth value a lane."""

    def __and__(self, other: Mask) -> Mask:
        return Mask(self.builder, self.builder.and_(self.value, other.value))

    def __or__(self, other: Mask) -> Mask:
        return Mask(self.builder, self.builder.or_(self.value, other.value))

    def __invert__(self) -> Mask:
        ones = ir.Constant(self.value.type, [1] * WIDTH)
        return Mask(self.builder, self.builder.xor(self.value, ones))


class Bits(_Vector):
    """One 64-bit pattern a lane."""

    def _apply(self, instruction: Callable[..., ir.Value], other: Bits | int) -> Bits:
        operand = other.value if isinstance(other, Bits) else _integers(other)
        return Bits(self.builder, instruction(self.value, operand))

    def __add__(self, other: Bits | int) -> Bits:
        return self._apply(self.builder.add, other)

    def __and__(self, other: Bits | int) -> Bits:
        return self._apply(self.builder.and_, other)

    def __xor__(self, other: Bits | int) -> Bits:
        return self._apply(self.builder.xor, other)

    def __lshift__(self, places: int) -> Bits:
        return self._apply(self.builder.shl, places)

    def __rshift__(self, places: int) -> Bits:
        return self._apply(self.builder.lshr, places)

    def nonzero(self) -> Mask:
        return Mask(self.builder, self.builder.icmp_unsigned("!=", self.value, _integers(0)))

    def as_reals(self) -> Lanes:
        return Lanes(self.builder, self.builder.bitcast(self.value, REALS))


class Lanes(_Vector):
    """One double a lane. A comparison with NaN is false."""

    def _apply(self, instruction: Callable[..., ir.Value], left: Real, right: Real) -> Lanes:
        return Lanes(self.builder, instruction(operand(left), operand(right), flags=_FUSE))

    def _compare(self, relation: str, other: Real) -> Mask:
        return Mask(self.builder, self.builder.fcmp_ordered(relation, self.value, operand(other)))

    def _intrinsic(self, name: str) -> Lanes:
        function = cgutils.get_or_insert_function(
            self.builder.module, ir.FunctionType(REALS, [REALS]), f"llvm.{name}.v{WIDTH}f64"
        )
        return Lanes(self.builder, self.builder.call(function, [self.value]))

    def __add__(self, other: Real) -> Lanes:
        return self._apply(self.builder.fadd, self, other)

    def __sub__(self, other: Real) -> Lanes:
        return self._apply(self.builder.fsub, self, other)

    def __rsub__(self, other: Real) -> Lanes:
        return self._apply(self.builder.fsub, other, self)

    def __mul__(self, other: Real) -> Lanes:
        return self._apply(self.builder.fmul, self, other)

    def __truediv__(self, other: Real) -> Lanes:
        return self._apply(self.builder.fdiv, self, other)

    def __rtruediv__(self, other: Real) -> Lanes:
        return self._apply(self.builder.fdiv, other, self)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Lanes:
        return Lanes(self.builder, self.builder.fneg(self.value, flags=_FUSE))

    def __pow__(self, exponent: int) -> Lanes:
        if exponent < 1:
            raise ValueError(f"lanes take positive whole powers, not {exponent}")
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __abs__(self) -> Lanes:
        return self._intrinsic("fabs")

    def __lt__(self, other: Real) -> Mask:
        return self._compare("<", other)

    def __le__(self, other: Real) -> Mask:
        return self._compare("<=", other)

    def __gt__(self, other: Real) -> Mask:
        return self._compare(">", other)

    def __ge__(self, other: Real) -> Mask:
        return self._compare(">=", other)

    def equals(self, other: Real) -> Mask:
        return self._compare("==", other)

    def sqrt(self) -> Lanes:
        return self._intrinsic("sqrt")

    def as_bits(self) -> Bits:
        return Bits(self.builder, self.builder.bitcast(self.value, _INTEGERS))


Real = Lanes | float


def _integers(number: int) -> ir.Constant:
    return ir.Constant(_INTEGERS, [number] * WIDTH)


def operand(real: Real) -> ir.Value:
    return real.value if isinstance(real, Lanes) else ir.Constant(REALS, [float(real)] * WIDTH)


def splat(builder: ir.IRBuilder, scalar: ir.Value) -> Lanes:
    """One double, in every lane."""
    first = builder.insert_element(operand(0.0), scalar, ir.IntType(32)(0))
    zeros = ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None)
    return Lanes(builder, builder.shuffle_vector(first, first, zeros))


def where(mask: Mask, chosen: Real, otherwise: Real) -> Lanes:
    return Lanes(mask.builder, mask.builder.select(mask.value, operand(chosen), operand(otherwise)))


def minimum(first: Lanes, second: Real) -> Lanes:
    """The lesser, or `second` if either is NaN."""
    return where(first < second, first, second)


def maximum(first: Lanes, second: Real) -> Lanes:
    """The greater, or `second` if either is NaN."""
    return where(first > second, first, second)


def clip(value: Lanes, low: Real, high: Real) -> Lanes:
    return minimum(maximum(value, low), high)


def total(terms: list[Lanes]) -> Lanes:
    """The sum, without the idle 0 + x that `sum` would emit."""
    return sum(terms[1:], terms[0])
