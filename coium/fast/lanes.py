"""Four 64-bit integers handled as one value, which LLVM maps to the processor's vector registers.

Narrow rows are too short for the automatic vectoriser to pay. Each Python body below defines its operation,
and runs when the JIT is off; the lowering beside it is the same operation in LLVM.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from coium.arrays import Int64s
from coium.engine.jit import Function

LANES = 4
_VECTOR = ir.VectorType(ir.IntType(64), LANES)


class _Lanes(types.Type):
    pass


_lanes = _Lanes("Lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _lowered(lowering: Callable[..., Any], returns: Any, *takes: Any) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        def answer(*given: Any) -> Any:
            return returns if all(map(isinstance, given, takes)) else None

        # Numba reads the number of arguments from the signature.
        typers = {1: lambda a: answer(a), 2: lambda a, b: answer(a, b), 3: lambda a, b, c: answer(a, b, c)}
        type_callable(function)(lambda _: typers[len(takes)])
        lower_builtin(function, *takes)(lowering)
        return function

    return register


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    if context.enable_boundscheck:
        for lane in (0, LANES - 1):
            cgutils.do_boundscheck(context, builder, builder.add(args[1], args[1].type(lane)), array.nitems)
    return builder.bitcast(builder.gep(array.data, [args[1]]), _VECTOR.as_pointer())


def _load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.load(_address(context, builder, signature, args), align=8)


@_lowered(_load, _lanes, types.Array, types.Integer)
def load(cells: Int64s, at: int) -> Int64s:
    return cells[at + np.arange(LANES)]


def _store(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    builder.store(args[2], _address(context, builder, signature, args), align=8)
    return context.get_dummy_value()


@_lowered(_store, types.none, types.Array, types.Integer, _Lanes)
def store(cells: Int64s, at: int, lanes: Int64s) -> None:
    cells[at + np.arange(LANES)] = lanes


def _spread(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    first = builder.insert_element(_VECTOR(None), args[0], ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


@_lowered(_spread, _lanes, types.Integer)
def spread(value: int) -> Int64s:
    """`value` in every lane."""
    return np.full(LANES, value, np.int64)


def _spread_bits(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    mask, first = (_spread(context, builder, signature, [arg]) for arg in args)
    bits = builder.shl(_VECTOR([1 << lane for lane in range(LANES)]), first)
    return builder.sext(builder.icmp_signed("==", builder.and_(mask, bits), bits), _VECTOR)


@_lowered(_spread_bits, _lanes, types.Integer, types.Integer)
def spread_bits(mask: int, first: int) -> Int64s:
    """Lane i is all ones if bit `first + i` of `mask` is set, and zero otherwise."""
    return -(mask >> first + np.arange(LANES) & 1)


_lowered(lambda _, builder, __, args: builder.add(*args), _lanes, _Lanes, _Lanes)(operator.add)
_lowered(lambda _, builder, __, args: builder.and_(*args), _lanes, _Lanes, _Lanes)(operator.and_)
