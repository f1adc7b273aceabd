"""Sixteen doubles as one value inside numba, so that a recursion runs for sixteen epochs at once.

LLVM keeps such a value in vector registers on any processor. Left to vectorise loops over epochs
by itself, it would pass every step of the recursion through memory.
"""

from __future__ import annotations

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

LANES = 16
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _Lanes()


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)  # type: ignore[no-untyped-call]


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.bitcast(builder.gep(array.data, [arguments[1]]), _VECTOR.as_pointer())


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    one = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(one, one, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


@intrinsic
def _load(_: Any, array: Any, start: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return _lanes(array, types.intp), build


@intrinsic
def _store(_: Any, array: Any, start: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return types.none(array, types.intp, _lanes), build


@intrinsic
def _splat(_: Any, value: Any) -> Any:
    return _lanes(types.float64), lambda context, builder, signature, arguments: _spread(builder, arguments[0])


@intrinsic
def _fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.v{LANES}f64")
        return builder.call(function, [_spread(builder, value) for value in arguments])

    return _lanes(*(kind if kind == _lanes else types.float64 for kind in (a, b, c))), build


def _define(symbol: Any, instruction: str) -> None:
    @intrinsic
    def operation(_: Any, a: Any, b: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return getattr(builder, instruction)(*(_spread(builder, value) for value in arguments))

        return _lanes(*(kind if kind == _lanes else types.float64 for kind in (a, b))), build

    call: Any = operation
    overload(symbol)(lambda a, b: (lambda a, b: call(a, b)) if _lanes in (a, b) else None)


_define(operator.mul, "fmul")
_define(operator.add, "fadd")
_define(operator.sub, "fsub")

#: load(array, start) and store(array, start, lanes) count from the first element of a contiguous
#: array, and check no bounds. splat(x) fills the lanes. fma(a, b, c) is a b + c.
load: Any = _load
store: Any = _store
splat: Any = _splat
fma: Any = _fma
