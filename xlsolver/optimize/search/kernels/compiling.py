"""How a kernel is compiled and kept on disk."""

import hashlib
import importlib
import inspect
import pickle
import pkgutil
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core.serialize import dumps
from numba.extending import register_jitable

_Function = TypeVar("_Function", bound=Callable[..., Any])
# With no arrays to allocate, counting references to them would only cost time.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_may_compile = True


class NotOnDiskError(Exception):
    """A kernel would have to be compiled."""


def inner(function: _Function) -> _Function:
    """Called by kernels, and compiled into them."""
    return register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(function)


def inlined(function: _Function) -> _Function:
    """`inner`, for what is called so often that the call itself would count."""
    return register_jitable(no_cfunc_wrapper=True, forceinline=True, **_OPTIONS)(function)


def kernel(function: _Function) -> _Function:
    """Called from Python. Other threads run meanwhile."""
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    if compiled is function:
        raise RuntimeError("NUMBA_DISABLE_JIT is set")
    try:
        compiled.enable_caching()
    except RuntimeError:  # There is no folder to keep it in.
        compiled._cache.load_overload = lambda *_: _miss()
    else:
        compiled._cache._cache_file = _CheckedFile(compiled._cache._cache_file, function.__module__)
    return compiled


@contextmanager
def loading_only() -> Iterator[None]:
    """Meanwhile a kernel that is not on disk raises NotOnDiskError."""
    global _may_compile
    _may_compile = False
    try:
        yield
    finally:
        _may_compile = True


def _miss() -> None:
    if not _may_compile:
        raise NotOnDiskError


class _CheckedFile:
    """numba's files for one kernel. What is damaged or stale counts as missing, and is written anew.

    numba itself runs whatever it finds, notices a change to the kernel's own source file only, and may give
    one signature the code of another when two processes save at once.
    """

    def __init__(self, file: Any, module: str) -> None:
        self._file, self._package = file, module.rpartition(".")[0]
        self.flush = file.flush

    def load(self, key: object) -> object:
        with suppress(Exception):
            checksum, content = self._file.load(key)
            if checksum == self._checksum(key, content):
                return pickle.loads(content)
        _miss()
        return None

    def save(self, key: object, code: object) -> None:
        content = dumps(code)
        entry = self._checksum(key, content), content
        with suppress(OSError):
            try:
                self._file.save(key, entry)
            except Exception:  # The index is damaged.
                self.flush()
                self._file.save(key, entry)

    def _checksum(self, key: object, content: bytes) -> bytes:
        return hashlib.sha256(_version(self._package) + repr(key).encode() + content).digest()


@cache
def _version(package: str) -> bytes:
    """Stands for all that is compiled in: the kernels' text, and whatever they import from the project."""
    digest, project = hashlib.sha256(), package.partition(".")[0]
    sources = set()
    for found in pkgutil.iter_modules(importlib.import_module(package).__path__, f"{package}."):
        sources.add(module := importlib.import_module(found.name))
        for name, value in sorted(vars(module).items()):
            if isinstance(value, int | float | str | tuple | np.ndarray | np.generic):
                text = "" if name.startswith("_") and not name.isupper() else repr(value)
                digest.update(re.sub(r" at 0x\w+", "", text).encode())
            elif (home := inspect.getmodule(value)) and home.__name__.partition(".")[0] == project:
                sources.add(home)
    for module in sorted(sources, key=lambda module: module.__name__):
        digest.update(Path(module.__file__ or "").read_bytes())
    return digest.digest()
