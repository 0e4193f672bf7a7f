"""Four 64-bit integers handled as one value in the processor's vector registers, and the bits of a mask.

They serve loops too short for the automatic vectoriser to pay. Each Python body below defines its operation;
the lowering beside it is the same operation in LLVM.
"""

from __future__ import annotations

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import models, register_model

from coium._numba.spans import Span, address, lowered
from coium.arrays import Int64s

LANES = 4
LANE_BYTES = 8 * LANES  # what `load` and `store` move, whatever the type of the cells
_VECTOR = ir.VectorType(ir.IntType(64), LANES)


class _Lanes(types.Type):
    pass


_lanes = _Lanes("Lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    cells = 8 * LANE_BYTES // signature.args[0].dtype.bitwidth
    return builder.bitcast(address(context, builder, signature, args, cells), _VECTOR.as_pointer())


def _load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.load(_address(context, builder, signature, args), align=1)


@lowered(_load, lambda _: _lanes, Span, types.Integer)
def load(cells: np.ndarray, at: int) -> Int64s:
    return cells[at:].view(np.uint8)[:LANE_BYTES].view(np.int64).copy()


def _store(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    builder.store(args[2], _address(context, builder, signature, args), align=1)
    return context.get_dummy_value()


@lowered(_store, lambda _: types.none, Span, types.Integer, _Lanes)
def store(cells: np.ndarray, at: int, lanes: Int64s) -> None:
    cells[at:].view(np.uint8)[:LANE_BYTES] = lanes.view(np.uint8)


def _spread(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    first = builder.insert_element(_VECTOR(None), args[0], ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


@lowered(_spread, lambda _: _lanes, types.Integer)
def spread(value: int) -> Int64s:
    """`value` in every lane."""
    return np.full(LANES, value, np.int64)


def _as_lanes(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    lanes = _VECTOR(None)
    for lane in range(LANES):
        lanes = builder.insert_element(lanes, builder.extract_value(args[0], lane), ir.IntType(32)(lane))
    return lanes


@lowered(_as_lanes, lambda _: _lanes, types.BaseTuple)
def as_lanes(values: tuple[int, int, int, int]) -> Int64s:
    return np.array(values, np.int64)


def _spread_bits(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    mask, first = (_spread(context, builder, signature, [arg]) for arg in args)
    bits = builder.shl(_VECTOR([1 << lane for lane in range(LANES)]), first)
    return builder.sext(builder.icmp_signed("==", builder.and_(mask, bits), bits), _VECTOR)


@lowered(_spread_bits, lambda _: _lanes, types.Integer, types.Integer)
def spread_bits(mask: int, first: int) -> Int64s:
    """Lane i is all ones if bit `first + i` of `mask` is set, and zero otherwise."""
    return -(mask >> first + np.arange(LANES) & 1)


def _below(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.zext(builder.icmp_signed("<", *args), _VECTOR)


@lowered(_below, lambda _: _lanes, _Lanes, _Lanes)
def below(first: Int64s, second: Int64s) -> Int64s:
    """1 in each lane where `first` is less than `second`, and 0 elsewhere."""
    return (first < second).astype(np.int64)


@lowered(lambda _, builder, __, args: builder.ctpop(args[0]), lambda mask: mask, types.Integer)
def count_bits(mask: int) -> int:
    return int(mask).bit_count()


@lowered(
    lambda _, builder, __, args: builder.cttz(args[0], ir.IntType(1)(1)), lambda mask: mask, types.Integer
)
def lowest_bit(mask: int) -> int:
    """The position of the lowest bit that is set. There must be one."""
    return int(mask & -mask).bit_length() - 1


lowered(lambda _, builder, __, args: builder.add(*args), lambda _: _lanes, _Lanes, _Lanes)(operator.add)
lowered(lambda _, builder, __, args: builder.and_(*args), lambda _: _lanes, _Lanes, _Lanes)(operator.and_)
