"""Searching runs of numbers a block at a time, which is where the tuned miners spend their time.

The Python bodies say what each function means; kernels use the vector lowering of the same name.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from coium._numba.jit import step
from coium._numba.spans import Span, address, lowered
from coium.arrays import Int32s

END_MARK = 2**31 - 1  # follows every run, so that a search needs no length
BLOCK = 8  # numbers compared at once; an array of runs has this many spare elements at its end


def _compare_block(relation: str, context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """A bit for each number of a block: whether it is in that relation to the target."""
    vector = ir.VectorType(ir.IntType(32), BLOCK)
    block = builder.bitcast(address(context, builder, signature, args, BLOCK), vector.as_pointer())
    target = context.cast(builder, args[2], signature.args[2], types.int32)
    first = builder.insert_element(vector(None), target, vector.element(0))
    targets = builder.shuffle_vector(first, first, vector(None))
    outcomes = builder.icmp_signed(relation, builder.load(block, align=4), targets)
    return builder.zext(builder.bitcast(outcomes, ir.IntType(BLOCK)), ir.IntType(64))


def _leading_below(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    bits = _compare_block("<", context, builder, signature, args)
    return builder.cttz(builder.not_(bits), ir.IntType(1)(1))


def _all_above(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    bits = _compare_block(">", context, builder, signature, args)
    return builder.icmp_unsigned("==", bits, bits.type((1 << BLOCK) - 1))


def _holds(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    bits = _compare_block("==", context, builder, signature, args)
    return builder.icmp_unsigned("!=", bits, bits.type(0))


@lowered(_leading_below, lambda _: types.int64, Span, types.Integer, types.Integer)
def leading_below(numbers: Int32s, at: int, target: int) -> int:
    """How many of the BLOCK numbers from `at` on come before the first that reaches `target`."""
    return next((count for count in range(BLOCK) if numbers[at + count] >= target), BLOCK)


@lowered(_all_above, lambda _: types.boolean, Span, types.Integer, types.Integer)
def all_above(numbers: Int32s, at: int, target: int) -> bool:
    """Whether the BLOCK numbers from `at` on, in any order, all exceed `target`."""
    return bool(numbers[at : at + BLOCK].min() > target)


@lowered(_holds, lambda _: types.boolean, Span, types.Integer, types.Integer)
def holds(numbers: Int32s, at: int, target: int) -> bool:
    """Whether one of the BLOCK numbers from `at` on is `target`."""
    return target in numbers[at : at + BLOCK]


@step
def seek(numbers: Int32s, at: int, target: int) -> int:
    """The first position from `at` on whose number reaches `target`: a linear search, a block at a time."""
    block: Any = np.int64(at)
    while True:
        passed = leading_below(numbers, block, target)
        if passed < BLOCK:
            return block + passed
        block += BLOCK
