"""Memory by its address, inside numba. C passes no arrays, and Python passes each at a cost of 0.1 microseconds."""

from __future__ import annotations

from typing import Any

from numba import types
from numba.extending import intrinsic


def pointer_to(kind: Any) -> Any:
    """A function from an address to a pointer to this numba type. Indexing that checks no bounds."""

    @intrinsic
    def at(_: Any, address: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

        return types.CPointer(kind)(types.int64), build

    return at


@intrinsic
def _exchange(_: Any, pointer: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.atomic_rmw("xchg", *arguments, "acq_rel")

    return types.int64(types.CPointer(types.int64), types.int64), build


floats_at, integers_at = pointer_to(types.float64), pointer_to(types.int64)
#: exchange(pointer, value) stores an integer and returns the old one, in one step that no other thread can split.
exchange: Any = _exchange
