"""Puts a finished file in the place of an old one, with what Windows keeps beside a file's content."""

import ctypes
import secrets
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

_TRIES, _PAUSE_SECONDS = 12, 0.25
_IN_USE = {5, 32, 33, 1175, 1176, 1177}
"""Windows' errors while a virus scanner, the search index or OneDrive has a file open for a moment."""
_NOT_ON_THIS_DRIVE = {1, 50, 87}
_IGNORE_MERGE_ERRORS = 2


def is_windows() -> bool:
    return sys.platform == "win32"


def pass_on_origin(source: Path, path: Path) -> None:
    """Excel blocks the macros of a file that came from the internet only while it carries this mark."""
    if is_windows():
        with suppress(OSError):
            Path(f"{path}:Zone.Identifier").write_bytes(Path(f"{source}:Zone.Identifier").read_bytes())


def swap(new: Path, path: Path, last_check: Callable[[Path], None]) -> None:
    for tries_left in reversed(range(_TRIES)):
        last_check(path)
        try:
            return _replace(new, path)
        except OSError as error:
            if not tries_left or getattr(error, "winerror", None) not in _IN_USE:
                raise
        time.sleep(_PAUSE_SECONDS)


def _replace(new: Path, path: Path) -> None:
    if is_windows() and path.exists():
        # With no backup's name, ReplaceFileW may fail after it has deleted the old file.
        # It takes two steps, so the name is one that the buyer would know after a kill between them.
        backup = path.with_name(f"{path.stem} (before saving {secrets.token_hex(2)}){path.suffix}")
        try:
            _replace_file(path, new, backup)
        except OSError as error:
            if backup.exists() and not path.exists():
                backup.rename(path)
            if getattr(error, "winerror", None) not in _NOT_ON_THIS_DRIVE:
                raise
        else:
            with suppress(OSError):
                backup.unlink()
            return
    new.replace(path)


def _replace_file(path: Path, new: Path, backup: Path) -> None:
    """Unlike a rename, it keeps the old file's permissions, streams and day of creation."""
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        if not kernel.ReplaceFileW(str(path), str(new), str(backup), _IGNORE_MERGE_ERRORS, None, None):
            raise ctypes.WinError(ctypes.get_last_error())
