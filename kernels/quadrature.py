"""Gauss–Legendre rules on (0, 1), and their loops over lanes.

Up to three rules nest. The outermost runs across the lanes, so a kernel that integrates takes one
case at a time, and wastes nothing on a single call.
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numpy.typing import NDArray

from .lanes import REALS, WIDTH, Lanes, Real, operand, splat

ORDERS = (WIDTH, 8, 4)  # across the footing, along a sector's edge, outward from its apex

Integrand = Callable[[Lanes], Sequence[Real]]


@cache
def rule(order: int) -> tuple[NDArray, NDArray]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def _sum_of_lanes(x: Lanes) -> Lanes:
    """In every lane. Exchanging partners fixes the order of the additions."""
    for distance in (1 << bit for bit in range(WIDTH.bit_length() - 1)):
        partners = ir.Constant(
            ir.VectorType(ir.IntType(32), WIDTH), [i ^ distance for i in range(WIDTH)]
        )
        x = x + Lanes(x.builder, x.builder.shuffle_vector(x.value, x.value, partners))
    return x


def _in_a_loop(builder: ir.IRBuilder, integrand: Integrand, order: int) -> list[Lanes]:
    tables = [ir.Constant(ir.VectorType(ir.DoubleType(), order), c.tolist()) for c in rule(order)]
    sums: list[ir.Value] = []
    before = builder.block
    with cgutils.for_range(builder, ir.IntType(32)(order)) as loop:
        node, weight = (splat(builder, builder.extract_element(t, loop.index)) for t in tables)
        for term in integrand(node):
            sums.append(cgutils.alloca_once(builder, REALS, zfill=False))
            with builder.goto_block(before):
                builder.store(operand(0.0), sums[-1])
            builder.store((Lanes(builder, builder.load(sums[-1])) + weight * term).value, sums[-1])
    return [Lanes(builder, builder.load(slot)) for slot in sums]


def integrate(integrand: Integrand, depth: int, like: Lanes) -> list[Lanes]:
    """Each of the integrand's terms, by the rule at this depth of nesting."""
    if depth:
        return _in_a_loop(like.builder, integrand, ORDERS[depth])
    node, weight = (Lanes(like.builder, ir.Constant(REALS, c.tolist())) for c in rule(WIDTH))
    return [_sum_of_lanes(weight * term) for term in integrand(node)]
