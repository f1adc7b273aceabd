"""Several doubles as one value inside numba, so that a recursion runs for several epochs, or orders, at once.

LLVM keeps such a value in vector registers on any processor. Left to vectorise loops over epochs
by itself, it would pass every step of the recursion through memory. No kernel lets LLVM reorder
arithmetic either: code that is freshly compiled would then round otherwise than code from the disk.
"""

from __future__ import annotations

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

LANES = 16


class _Lanes(types.Type):
    def __init__(self, width: int) -> None:
        super().__init__(name=f"Lanes{width}")
        self.width = width

    @property
    def vector(self) -> Any:
        return ir.VectorType(ir.DoubleType(), self.width)


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.vector)  # type: ignore[no-untyped-call]


def _address(context: Any, builder: Any, signature: Any, arguments: Any, lanes: _Lanes) -> Any:
    first = arguments[0]
    if isinstance(signature.args[0], types.Array):
        first = context.make_array(signature.args[0])(context, builder, first).data
    return builder.bitcast(builder.gep(first, [arguments[1]]), lanes.vector.as_pointer())


def _spread(builder: Any, value: Any, lanes: _Lanes) -> Any:
    if value.type == lanes.vector:
        return value
    one = builder.insert_element(ir.Constant(lanes.vector, ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(one, one, ir.Constant(ir.VectorType(ir.IntType(32), lanes.width), None))


def _mixed(*kinds: Any) -> Any:
    """The signature of arithmetic on lanes and plain numbers."""
    lanes = next(kind for kind in kinds if isinstance(kind, _Lanes))
    return lanes(*(kind if kind == lanes else types.float64 for kind in kinds))


def of_width(width: int) -> tuple[Any, Any, Any]:
    """The type of so many lanes, and its ``load`` and ``splat``.

    load(array, start) counts from the first element of a contiguous array, or from a pointer, and
    checks no bounds. splat(x) fills the lanes.
    """
    lanes = _Lanes(width)

    @intrinsic
    def load(_: Any, array: Any, start: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.load(_address(context, builder, signature, arguments, lanes), align=8)

        return lanes(array, types.intp), build

    @intrinsic
    def splat(_: Any, value: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return _spread(builder, arguments[0], lanes)

        return lanes(types.float64), build

    return lanes, load, splat


@intrinsic
def _store(_: Any, array: Any, start: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments, value), align=8)
        return context.get_dummy_value()

    return types.none(array, types.intp, value), build


@intrinsic
def _fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = signature.return_type
        kind = ir.FunctionType(lanes.vector, [lanes.vector] * 3)
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.v{lanes.width}f64")
        return builder.call(function, [_spread(builder, value, lanes) for value in arguments])

    return _mixed(a, b, c), build


@intrinsic
def _total(_: Any, lanes: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = [builder.extract_element(arguments[0], ir.IntType(32)(lane)) for lane in range(lanes.width)]
        while len(parts) > 1:
            parts = [*parts[2:], builder.fadd(parts[0], parts[1])]
        return parts[0]

    return types.float64(lanes), build


def _define(symbol: Any, instruction: str) -> None:
    @intrinsic
    def operation(_: Any, a: Any, b: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            spread = (_spread(builder, value, signature.return_type) for value in arguments)
            return getattr(builder, instruction)(*spread)

        return _mixed(a, b), build

    call: Any = operation
    overload(symbol)(lambda a, b: (lambda a, b: call(a, b)) if _Lanes in (type(a), type(b)) else None)


_define(operator.mul, "fmul")
_define(operator.add, "fadd")
_define(operator.sub, "fsub")

_, load, splat = of_width(LANES)
#: store(array, start, lanes) is the reverse of load. fma(a, b, c) is a b + c. total(lanes) is their sum.
store: Any = _store
fma: Any = _fma
total: Any = _total
