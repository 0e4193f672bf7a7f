"""The search in an ascending run of numbers, where all three of the paper's algorithms spend their time."""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from coium.arrays import Int32s
from coium.engine.jit import step
from coium.engine.spans import Span, address, lowered

END_MARK = 2**31 - 1  # follows every run, so that a search needs no length
BLOCK = 8  # numbers compared at once; an array of runs has this many spare cells at its end


def _leading_below(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    int32, int64 = ir.IntType(32), ir.IntType(64)
    vector = ir.VectorType(int32, BLOCK)
    cells = builder.bitcast(address(context, builder, signature, args, BLOCK), vector.as_pointer())
    target = context.cast(builder, args[2], signature.args[2], types.int32)
    first_lane = builder.insert_element(vector(None), target, int32(0))
    targets = builder.shuffle_vector(first_lane, first_lane, vector(None))
    below = builder.icmp_signed("<", builder.load(cells, align=4), targets)
    bits = builder.zext(builder.bitcast(below, ir.IntType(BLOCK)), int64)
    return builder.cttz(builder.not_(bits), ir.IntType(1)(1))


@lowered(_leading_below, lambda _: types.int64, Span, types.Integer, types.Integer)
def leading_below(numbers: Int32s, at: int, target: int) -> int:
    """How many of the BLOCK numbers from `at` on come before the first that reaches `target`."""
    return next((count for count in range(BLOCK) if numbers[at + count] >= target), BLOCK)


@step
def seek(numbers: Int32s, at: int, target: int) -> int:
    """The first position from `at` on whose number reaches `target`: a linear search, a block at a time."""
    block = np.int64(at)
    while True:
        passed = leading_below(numbers, block, target)
        if passed < BLOCK:
            return block + passed
        block += BLOCK
