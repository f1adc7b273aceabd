"""How the kernels are compiled: without the interpreter's lock, and kept on disk where that can be.

A kernel makes no arrays: its caller does. That spares numba's counting of references, and much compiling.
"""

from __future__ import annotations

import contextlib
import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, ccallback

_Function = TypeVar("_Function", bound=Callable[..., Any])

# numba's annotations lack most of its options.
njit: Any = numba.njit
carray: Any = vars(numba)["carray"]
_FunctionCache: Any = caching.FunctionCache


@cache
def _sources() -> str:
    """A digest of every file that a kernel may take code or a constant from."""
    package = Path(__file__).parents[1]
    files = sorted(file for folder in ("kernels", "harmonics") for file in (package / folder).glob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


class _Cache(_FunctionCache):  # type: ignore[misc]
    """A full disk or a damaged file costs a compilation, and no more."""

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        """numba watches a function's own file alone, and would keep stale code after a change in another."""
        return super()._index_key(signature, codegen), _sources()

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(signature, data)


def _keep(compiled: Any, function: Callable[..., Any]) -> None:
    with contextlib.suppress(RuntimeError):  # numba found no folder that it can write to
        compiled._cache = _Cache(function)


def kernel(signature: Any = None) -> Callable[[_Function], _Function]:
    """For a function that Python calls. With a ``signature`` it is compiled at once, and for no other."""

    def decorate(function: _Function) -> _Function:
        compiled = njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function)
        _keep(compiled, function)
        if signature is not None:
            compiled.compile(signature)
            compiled.disable_compile()
        return cast(_Function, compiled)

    return decorate


def unchecked(compiled: Any) -> Callable[..., Any]:
    """A kernel of one signature, for a caller who has made sure of the types. It would read any array as that type."""
    (only,) = compiled.overloads.values()
    return only.entry_point  # type: ignore[no-any-return]


def part(*signature: Any, forceinline: bool = False) -> Callable[[_Function], _Function]:
    """For a function that only kernels call. It is kept within them."""
    bare = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return njit(*signature, error_model="numpy", forceinline=forceinline, **bare)  # type: ignore[no-any-return]


def c_function(signature: Any) -> Callable[[Callable[..., Any]], Any]:
    """For a function that C calls. It is compiled at once."""

    def decorate(function: Callable[..., Any]) -> Any:
        compiled = ccallback.CFunc(function, (signature.args, signature.return_type), locals={}, options={})
        _keep(compiled, function)
        compiled.compile()
        return compiled

    return decorate
