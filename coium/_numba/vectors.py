"""Four 64-bit integers handled as one value in the processor's vector registers, and the bits of a mask.

They serve loops too short for the automatic vectoriser to pay. Each Python body below defines its operation;
the lowering beside it is the same operation in LLVM.
"""

from __future__ import annotations

import operator
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model

from coium._numba.spans import Span, address, lowered
from coium.arrays import Int64s

VECTOR_WORDS = 4
WORD_BYTES = 8
VECTOR_BYTES = WORD_BYTES * VECTOR_WORDS  # what `load` and `store` move, whatever the type of the words
_VECTOR = ir.VectorType(ir.IntType(64), VECTOR_WORDS)


class _Vector(types.Type):
    pass


_vector = _Vector("Vector")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _keep_loop_rolled(builder: Any) -> None:
    """Loops over vectors are short. Unrolled, each would have two unpredictable ends in the place of one.

    LLVM unrolls no loop of unknown length around a `convergent` call, and this call makes no code.
    """
    nothing = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(ir.VoidType(), []), "llvm.sideeffect"
    )
    builder.call(nothing, [], attrs=("convergent",))


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    _keep_loop_rolled(builder)
    words = 8 * VECTOR_BYTES // signature.args[0].dtype.bitwidth
    return builder.bitcast(address(context, builder, signature, args, words), _VECTOR.as_pointer())


def _load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.load(_address(context, builder, signature, args), align=1)


@lowered(_load, lambda _: _vector, Span, types.Integer)
def load(words: np.ndarray, at: int) -> Int64s:
    return words[at:].view(np.uint8)[:VECTOR_BYTES].view(np.int64).copy()


def _store(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    builder.store(args[2], _address(context, builder, signature, args), align=1)
    return context.get_dummy_value()


@lowered(_store, lambda _: types.none, Span, types.Integer, _Vector)
def store(words: np.ndarray, at: int, vector: Int64s) -> None:
    words[at:].view(np.uint8)[:VECTOR_BYTES] = vector.view(np.uint8)


def _word_address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.bitcast(
        address(context, builder, signature, args, WORD_BYTES), _VECTOR.element.as_pointer()
    )


def _load_word(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.load(_word_address(context, builder, signature, args), align=1)


@lowered(_load_word, lambda _: types.int64, Span, types.Integer)
def load_word(text: np.ndarray, at: int) -> int:
    """Eight bytes, from any place."""
    return int(text[at : at + WORD_BYTES].view(np.int64)[0])


def _store_word(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    builder.store(args[2], _word_address(context, builder, signature, args), align=1)
    return context.get_dummy_value()


@lowered(_store_word, lambda _: types.none, Span, types.Integer, types.Integer)
def store_word(text: np.ndarray, at: int, word: int) -> None:
    text[at : at + WORD_BYTES].view(np.int64)[0] = word


def _spread(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    first = builder.insert_element(_VECTOR(None), args[0], ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), VECTOR_WORDS)(None))


@lowered(_spread, lambda _: _vector, types.Integer)
def spread(value: int) -> Int64s:
    """`value` in every word."""
    return np.full(VECTOR_WORDS, value, np.int64)


def _as_vector(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    vector = _VECTOR(None)
    for word in range(VECTOR_WORDS):
        vector = builder.insert_element(vector, builder.extract_value(args[0], word), ir.IntType(32)(word))
    return vector


@lowered(_as_vector, lambda _: _vector, types.BaseTuple)
def as_vector(values: tuple[int, int, int, int]) -> Int64s:
    return np.array(values, np.int64)


def _spread_bits(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    mask, first = (_spread(context, builder, signature, [arg]) for arg in args)
    bits = builder.shl(_VECTOR([1 << word for word in range(VECTOR_WORDS)]), first)
    return builder.sext(builder.icmp_signed("==", builder.and_(mask, bits), bits), _VECTOR)


@lowered(_spread_bits, lambda _: _vector, types.Integer, types.Integer)
def spread_bits(mask: int, first: int) -> Int64s:
    """Word i is all ones if bit `first + i` of `mask` is set, and zero otherwise."""
    return -(mask >> first + np.arange(VECTOR_WORDS) & 1)


def _add_words(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind = ir.FunctionType(_VECTOR.element, [_VECTOR])
    name = f"llvm.vector.reduce.add.v{VECTOR_WORDS}i64"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)


@lowered(_add_words, lambda _: types.int64, _Vector)
def add_words(vector: Int64s) -> int:
    return int(vector.sum())


def _below(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.zext(builder.icmp_signed("<", *args), _VECTOR)


@lowered(_below, lambda _: _vector, _Vector, _Vector)
def below(first: Int64s, second: Int64s) -> Int64s:
    """1 in each word where `first` is less than `second`, and 0 elsewhere."""
    return (first < second).astype(np.int64)


def _positive_part(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.select(builder.icmp_signed(">", args[0], _VECTOR(None)), args[0], _VECTOR(None))


@lowered(_positive_part, lambda _: _vector, _Vector)
def positive_part(vector: Int64s) -> Int64s:
    return np.maximum(vector, 0)


def _compare_with_zero(relation: str, context: Any, builder: Any, signature: Any, args: Any) -> Any:
    bits = builder.bitcast(builder.icmp_signed(relation, args[0], _VECTOR(None)), ir.IntType(VECTOR_WORDS))
    return builder.zext(bits, _VECTOR.element)


@lowered(partial(_compare_with_zero, ">="), lambda _: types.int64, _Vector)
def not_negative(vector: Int64s) -> int:
    """Bit i is set unless word i is negative."""
    return sum(1 << word for word in range(VECTOR_WORDS) if vector[word] >= 0)


@lowered(partial(_compare_with_zero, "!="), lambda _: types.int64, _Vector)
def not_zero(vector: Int64s) -> int:
    """Bit i is set unless word i is zero."""
    return sum(1 << word for word in range(VECTOR_WORDS) if vector[word])


def _bit_length(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.sub(args[0].type(args[0].type.width), builder.ctlz(args[0], ir.IntType(1)(0)))


@lowered(_bit_length, lambda value: value, types.Integer)
def bit_length(value: int) -> int:
    """A negative number has 64 bits."""
    return (int(value) % 2**64).bit_length()


@lowered(lambda _, builder, __, args: builder.ctpop(args[0]), lambda mask: mask, types.Integer)
def count_bits(mask: int) -> int:
    return (int(mask) % 2**64).bit_count()


@lowered(
    lambda _, builder, __, args: builder.cttz(args[0], ir.IntType(1)(1)), lambda mask: mask, types.Integer
)
def lowest_bit(mask: int) -> int:
    """The position of the lowest bit that is set. There must be one."""
    return (int(mask) & -int(mask)).bit_length() - 1


_GOLDEN_RATIO = 0x9E3779B97F4A7C15 - 2**64


@lowered(
    lambda _, builder, __, args: builder.mul(args[0], args[0].type(_GOLDEN_RATIO)),
    lambda word: word,
    types.Integer,
)
def scramble(word: int) -> int:
    """Fibonacci hashing of 64 bits: the high bits of the answer depend on all of them."""
    return (int(word) * _GOLDEN_RATIO + 2**63) % 2**64 - 2**63


lowered(lambda _, builder, __, args: builder.add(*args), lambda _: _vector, _Vector, _Vector)(operator.add)
lowered(lambda _, builder, __, args: builder.and_(*args), lambda _: _vector, _Vector, _Vector)(operator.and_)
