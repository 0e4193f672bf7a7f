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

ROW_WIDTH = 4  # a span is flat, and `cells[row, field]` means `cells[ROW_WIDTH * row + field]`


class Span(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Span({dtype})")


@register_model(Span)
class _SpanModel(models.StructModel):
    def __init__(self, manager: Any, span_type: Span) -> None:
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


def _index(context: Any, builder: Any, index_type: Any, index: Any) -> Any:
    if isinstance(index_type, types.Integer):
        return context.cast(builder, index, index_type, types.intp)
    row, field = (_index(context, builder, index_type[n], builder.extract_value(index, n)) for n in range(2))
    return builder.add(builder.mul(row, row.type(ROW_WIDTH)), field)


def address(context: Any, builder: Any, signature: Any, args: Any, cells: int = 1) -> Any:
    """The address of `args[0][args[1]]`, from which `cells` will be used."""
    index = _index(context, builder, signature.args[1], args[1])
    if context.enable_boundscheck and cells:
        for used in (index, builder.add(index, index.type(cells - 1))):
            cgutils.do_boundscheck(context, builder, used, builder.extract_value(args[0], 1))
    return builder.gep(builder.extract_value(args[0], 0), [index], inbounds=bool(cells))


def _span(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    return cgutils.make_anonymous_struct(builder, [array.data, array.nitems])


@lowered(_span, lambda array: Span(array.dtype), types.Array)
def span(array: Array) -> Array:
    """A view of a contiguous array, which must outlive it."""
    return array.reshape(-1)  # type: ignore[return-value]


def _tail(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    size = builder.sub(
        builder.extract_value(args[0], 1), _index(context, builder, signature.args[1], args[1])
    )
    return cgutils.make_anonymous_struct(builder, [address(context, builder, signature, args, 0), size])


@lowered(_tail, lambda cells: cells, Span, types.Integer)
def tail(cells: Array, start: int) -> Array:
    return cells[start:]  # type: ignore[return-value]


def _prefetch(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    int32 = ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, int32, int32, int32])
    target = builder.bitcast(address(context, builder, signature, args, 0), cgutils.voidptr_t)
    for_reading, keep_close, is_data = int32(0), int32(3), int32(1)
    intrinsic = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(intrinsic, [target, for_reading, keep_close, is_data])
    return context.get_dummy_value()


@lowered(_prefetch, lambda _: types.none, Span, types.Integer)
def prefetch(cells: np.ndarray, at: int) -> None:
    """A hint that `cells[at]` will be read soon. Any `at` is harmless."""


def _get(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.load(address(context, builder, signature, args))


def _set(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    value = context.cast(builder, args[2], signature.args[2], signature.args[0].dtype)
    builder.store(value, address(context, builder, signature, args))
    return context.get_dummy_value()


def _length(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.extract_value(args[0], 1)


for _index_type in (types.Integer, types.BaseTuple):
    lowered(_get, lambda cells: cells.dtype, Span, _index_type)(operator.getitem)
    lowered(_set, lambda _: types.none, Span, _index_type, types.Number)(operator.setitem)
lowered(_length, lambda _: types.intp, Span)(len)
