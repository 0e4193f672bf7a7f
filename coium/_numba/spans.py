"""Arrays as the innermost loops want them: an address and a length, with no negative indices to test for.

The Python bodies below say what each function means; kernels use the lowering beside it.
With NUMBA_BOUNDSCHECK=1 every access is checked.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from coium._numba.jit import Function

Array = TypeVar("Array", bound=np.ndarray)


class _PythonSpan(np.ndarray):
    """A span outside compiled code. Numba does integer arithmetic in 64 bits, where NumPy would keep 32."""

    def __getitem__(self, index: Any) -> Any:
        value = super().__getitem__(index)
        return np.int64(value) if isinstance(value, np.signedinteger) else value


class Span(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Span({dtype})")


class RowSpan(types.Type):
    """The width is part of the type, so that an index is multiplied by a constant."""

    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype, self.width = dtype, width
        super().__init__(f"RowSpan({dtype}, {width})")


@register_model(Span)
@register_model(RowSpan)
class _SpanModel(models.StructModel):
    def __init__(self, manager: Any, span_type: Span | RowSpan) -> None:
        super().__init__(
            manager, span_type, [("data", types.CPointer(span_type.dtype)), ("size", types.intp)]
        )


def lowered(
    lowering: Callable[..., Any], returns: Callable[..., Any], *takes: Any
) -> Callable[[Function], Function]:
    """Let kernels call a function. `lowering` emits its LLVM; `returns` types it from its first argument."""

    def register(function: Function) -> Function:
        def result(*given: Any) -> Any:
            return returns(given[0]) if all(map(isinstance, given, takes)) else None

        # Numba reads the number of arguments from the signature.
        typers = {1: lambda a: result(a), 2: lambda a, b: result(a, b), 3: lambda a, b, c: result(a, b, c)}
        type_callable(function)(lambda _: typers[len(takes)])
        lower_builtin(function, *takes)(lowering)
        return function

    return register


def _index(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """`args[1]` as a position among all the elements of `args[0]`. A row alone stands for its first field."""
    spanned, index_type = signature.args[:2]
    if isinstance(index_type, types.Integer):
        index = context.cast(builder, args[1], index_type, types.intp)
        return builder.mul(index, index.type(spanned.width)) if isinstance(spanned, RowSpan) else index
    row, field = (
        context.cast(builder, builder.extract_value(args[1], n), index_type[n], types.intp) for n in range(2)
    )
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, field, field.type(spanned.width))
    return builder.add(builder.mul(row, row.type(spanned.width)), field)


def address(context: Any, builder: Any, signature: Any, args: Any, count: int = 1) -> Any:
    """The address of `args[0][args[1]]`, from which `count` elements will be used."""
    index = _index(context, builder, signature, args)
    if context.enable_boundscheck and count:
        for used in (index, builder.add(index, index.type(count - 1))):
            cgutils.do_boundscheck(context, builder, used, builder.extract_value(args[0], 1))
    return builder.gep(builder.extract_value(args[0], 0), [index], inbounds=bool(count))


def _span(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    return cgutils.make_anonymous_struct(builder, [array.data, array.nitems])


@lowered(_span, lambda array: Span(array.dtype), types.Array)
def span(array: Array) -> Array:
    """A flat view of a contiguous array, which must outlive it. It takes one index."""
    return array.reshape(-1).view(_PythonSpan)  # type: ignore[return-value]


def row_span(array: Array, width: int) -> Array:
    """A view of a contiguous array or a span as rows of a constant width.

    It takes `[row, field]`, or `[row]` for the span of one row.
    """
    return array.reshape(-1, width).view(_PythonSpan)  # type: ignore[return-value]


@type_callable(row_span)
def _type_row_span(_: Any) -> Callable[[Any, Any], RowSpan | None]:
    def result(array: Any, width: Any) -> RowSpan | None:
        is_valid = isinstance(array, types.Array | Span) and isinstance(width, types.IntegerLiteral)
        return RowSpan(array.dtype, width.literal_value) if is_valid else None

    return result


lower_builtin(row_span, types.Array, types.IntegerLiteral)(_span)
lower_builtin(row_span, Span, types.IntegerLiteral)(lambda context, builder, signature, args: args[0])


def _tail(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    size = builder.sub(builder.extract_value(args[0], 1), _index(context, builder, signature, args))
    return cgutils.make_anonymous_struct(builder, [address(context, builder, signature, args, 0), size])


@lowered(_tail, lambda values: values, Span, types.Integer)
def tail(values: Array, start: int) -> Array:
    return values[start:]  # type: ignore[return-value]


def _prefetch(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    int32 = ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, int32, int32, int32])
    target = builder.bitcast(address(context, builder, signature, args, 0), cgutils.voidptr_t)
    for_reading, keep_close, is_data = int32(0), int32(3), int32(1)
    intrinsic = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(intrinsic, [target, for_reading, keep_close, is_data])
    return context.get_dummy_value()


@lowered(_prefetch, lambda _: types.none, Span, types.Integer)
def prefetch(values: np.ndarray, at: int) -> None:
    """A hint that `values[at]` will be read soon. Any `at` is harmless."""


def _get(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.load(address(context, builder, signature, args))


def _set(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    value = context.cast(builder, args[2], signature.args[2], signature.args[0].dtype)
    builder.store(value, address(context, builder, signature, args))
    return context.get_dummy_value()


def _length(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.extract_value(args[0], 1)


def _row(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    width = context.get_constant(types.intp, signature.args[0].width)
    return cgutils.make_anonymous_struct(builder, [address(context, builder, signature, args), width])


for _takes in ((Span, types.Integer), (RowSpan, types.BaseTuple)):
    lowered(_get, lambda values: values.dtype, *_takes)(operator.getitem)
    lowered(_set, lambda _: types.none, *_takes, types.Number)(operator.setitem)
lowered(_row, lambda rows: Span(rows.dtype), RowSpan, types.Integer)(operator.getitem)
lowered(_length, lambda _: types.intp, Span)(len)
