"""Memory by its address, inside numba. C passes no arrays, and Python passes each at a cost of 0.1 microseconds."""

from __future__ import annotations

from typing import Any

from numba import types
from numba.extending import intrinsic


def by_address(kind: Any) -> Any:
    """A function from an address to this numba type, which is a record or a pointer. A pointer checks no bounds."""

    @intrinsic
    def at(_: Any, address: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

        return kind(types.int64), build

    return at


@intrinsic
def _exchange(_: Any, pointer: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.atomic_rmw("xchg", *arguments, "acq_rel")

    return types.int64(types.CPointer(types.int64), types.int64), build


@intrinsic
def _on_stack(_: Any, count: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.alloca(context.get_value_type(types.float64), arguments[0])

    return types.CPointer(types.float64)(types.int64), build


#: on_stack(count) is a pointer to room for so many doubles, until the function returns.
on_stack: Any = _on_stack
floats_at, integers_at = by_address(types.CPointer(types.float64)), by_address(types.CPointer(types.int64))
#: exchange(pointer, value) stores an integer and returns the old one, in one step that no other thread can split.
exchange: Any = _exchange
