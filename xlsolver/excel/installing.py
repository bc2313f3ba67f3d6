"""Puts the add-in where Excel loads it at start, and takes it away again."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from xlsolver.excel.building import ADDIN, build_addin, vba_folder

SCRIPT = "xlsolver.applescript"

_GUARDED_ON_MACOS = ("Desktop", "Documents", "Downloads", "Library/CloudStorage", "Library/Mobile Documents")


class InstallError(RuntimeError):
    """The message says what to do."""


def addin_path() -> Path | None:
    """In Excel's startup folder, which it trusts. None on a system that has no Excel."""
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", ADDIN)
    if sys.platform == "darwin":
        office = Path.home() / "Library" / "Group Containers" / "UBF8T346G9.Office"
        return office / "User Content.localized" / "Startup.localized" / "Excel" / ADDIN
    return None


def script_path() -> Path | None:
    """Excel for Mac can start a program only through a script in this folder."""
    if sys.platform != "darwin":
        return None
    return Path.home() / "Library" / "Application Scripts" / "com.microsoft.Excel" / SCRIPT


def install(server: bool = True) -> Path:
    addin = addin_path()
    if addin is None:
        raise InstallError("Excel runs on Windows and macOS only. Use --output to just build the add-in.")
    with explained():
        addin.parent.mkdir(parents=True, exist_ok=True)
        build_addin(addin, server=server)
        check_in_place(addin)
        if script := script_path():
            script.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(vba_folder() / SCRIPT, script)
    return addin


def uninstall() -> list[Path]:
    """Returns what was removed."""
    with explained():
        installed = [path for path in (addin_path(), script_path()) if path and path.exists()]
        for path in installed:
            path.unlink()
    return installed


def check_in_place(addin: Path) -> None:
    """The Microsoft Store's Python writes to a private copy of AppData, which only a real path shows."""
    if {"packages", "localcache"} <= {part.casefold() for part in addin.resolve().parts}:
        raise InstallError(
            "This Python is the Microsoft Store's, and Excel cannot see the files that it writes. "
            "Get Python from https://www.python.org/downloads/, then run xlsolver's installer."
        )


def out_of_reach() -> str:
    """A warning where macOS may keep Excel from this Python or its xlsolver."""
    if sys.platform == "darwin":
        for folder in (Path.home() / name for name in _GUARDED_ON_MACOS):
            if any(Path(place).is_relative_to(folder) for place in (sys.prefix, __file__)):
                return (
                    f"xlsolver lies in {folder}, from which macOS may not let Excel start it. "
                    "Allow that when asked, or use xlsolver's installer, which chooses another folder."
                )
    return ""


@contextmanager
def explained() -> Iterator[None]:
    try:
        yield
    except OSError as failure:
        error = failure.__cause__ if isinstance(failure.__cause__, OSError) else failure
        remedy = "Close Excel and try again."
        if sys.platform == "darwin" and isinstance(error, PermissionError):
            remedy = (
                "macOS guards Office's folders. Quit Terminal, try again, and click Allow when asked about "
                "data from other apps. Or give Terminal Full Disk Access, "
                "in System Settings > Privacy & Security."
            )
        cause = (
            f"Could not get at {error.filename}: {error.strerror}" if error.filename else f"{ADDIN} {error}"
        )
        raise InstallError(f"{cause}. {remedy}") from error
