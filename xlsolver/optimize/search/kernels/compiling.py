"""How a kernel is compiled and kept on disk."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.extending import register_jitable

_Function = TypeVar("_Function", bound=Callable[..., Any])
# With no arrays to allocate, counting references to them would only cost time.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
VERSION = hashlib.sha256(_SOURCES).hexdigest()[:12]


def inner(function: _Function) -> _Function:
    """Called by kernels, and compiled into them."""
    return register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(function)


def inlined(function: _Function) -> _Function:
    """`inner`, for what is called so often that the call itself would count."""
    return register_jitable(no_cfunc_wrapper=True, forceinline=True, **_OPTIONS)(function)


def kernel(function: _Function) -> _Function:
    """Called from Python. Other threads run meanwhile."""
    # numba notices a change to a kernel's own file only, so the name on disk stands for all of them.
    function.__qualname__ += f"_{VERSION}"
    options = _OPTIONS | {"nogil": True, "no_cfunc_wrapper": True}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:
        # There is no folder to keep it in.
        return numba.njit(**options)(function)


def folder_of(compiled: Any) -> str | None:
    """Where a kernel is kept on disk."""
    return compiled.stats.cache_path
