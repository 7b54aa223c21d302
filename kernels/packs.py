"""Packs of eight doubles, and pointers without bounds or wrapping, for compiled linear algebra.

A pack stays in registers, and each operation on it is one vector instruction or a few.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

PACK = 8
_VECTOR = ir.VectorType(ir.DoubleType(), PACK)
_LANES = ir.VectorType(ir.IntType(32), PACK)
_FUSE = ("contract",)


class _Pack(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Pack")


@register_model(_Pack)
class _PackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, own_type: Any) -> None:
        super().__init__(manager, own_type, _VECTOR)


_pack = _Pack()


def _address(builder: Any, start: Any, offset: Any) -> Any:
    return builder.bitcast(builder.gep(start, [offset]), _VECTOR.as_pointer())


def _splat(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_VECTOR(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _LANES(None))


@intrinsic
def pointer(_typing: Any, values: Any, _offset: Any) -> Any:
    """A pointer to an offset within a contiguous array, or from another pointer."""

    def emit(context: Any, builder: Any, _signature: Any, given: Any) -> Any:
        start = given[0]
        if isinstance(values, types.Array):
            start = context.make_array(values)(context, builder, start).data
        return cgutils.gep(builder, start, given[1])

    return types.CPointer(values.dtype)(values, types.intp), emit


@intrinsic
def zeros(_typing: Any) -> Any:
    return _pack(), lambda *_: _VECTOR(None)


@intrinsic
def load(_typing: Any, start: Any, _offset: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, given: Any) -> Any:
        return builder.load(_address(builder, *given), align=8)

    return _pack(start, types.intp), emit


@intrinsic
def store(_typing: Any, start: Any, _offset: Any, _values: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, given: Any) -> None:
        builder.store(given[2], _address(builder, *given[:2]), align=8)

    return types.void(start, types.intp, _pack), emit


@intrinsic
def splat(_typing: Any, _value: Any) -> Any:
    return _pack(types.float64), lambda _context, builder, _, given: _splat(builder, given[0])


@intrinsic
def times(_typing: Any, _left: Any, _right: Any) -> Any:
    return _pack(_pack, _pack), lambda _context, builder, _, given: builder.fmul(*given)


@intrinsic
def less(_typing: Any, _total: Any, _left: Any, _right: Any) -> Any:
    """The total less the product of the other two."""

    def emit(_context: Any, builder: Any, _signature: Any, given: Any) -> Any:
        return builder.fsub(given[0], builder.fmul(*given[1:], flags=_FUSE), flags=_FUSE)

    return _pack(_pack, _pack, _pack), emit
