"""How the kernels are compiled: without the interpreter's lock, and kept on disk where that can be."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import cfunc, njit
from numba.core.caching import FunctionCache

_Function = TypeVar("_Function", bound=Callable[..., Any])


class _Cache(FunctionCache):
    """A full disk, or a file that another user left, costs a compilation and no more."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)


def kernel(signature: Any = None, **options: Any) -> Callable[[_Function], _Function]:
    """For a function that Python calls. With a ``signature`` it is compiled at once, and for no other."""

    def decorate(function: _Function) -> _Function:
        compiled: Any = njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
        if compiled is function:  # NUMBA_DISABLE_JIT
            return function
        with contextlib.suppress(RuntimeError):  # numba found no folder that it can write to
            compiled._cache = _Cache(function)
        if signature is not None:
            compiled.compile(signature)
            compiled.disable_compile()
        return cast(_Function, compiled)

    return decorate


def part(*signature: Any, **options: Any) -> Callable[[_Function], _Function]:
    """For a function that only kernels call. It is kept within them, and needs no way in from Python."""
    decorate: Any = njit(
        *signature, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False, **options
    )
    return decorate  # type: ignore[no-any-return]


def c_function(signature: Any) -> Callable[[Callable[..., Any]], Any]:
    """For a function that C calls. It is compiled at once."""

    def decorate(function: Callable[..., Any]) -> Any:
        try:
            return cfunc(signature, cache=True)(function)
        except Exception:  # A fault that is not the cache's is raised again here.
            return cfunc(signature)(function)

    return decorate
