"""Installs xlsolver for one user, in a folder that outlasts this download.

Windows.bat and macOS.command run it.
Each run makes a new environment. The old one goes only once Excel's add-in points at the new one.
"""

import os
import secrets
import shlex
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

DOWNLOAD = Path(__file__).resolve().parents[1]
VERSIONS = DOWNLOAD / "install" / "versions.txt"
NEWEST_PYTHON = (3, 14)
"""The newest for which all of VERSIONS come ready built."""
SHORTCUTS = {"Check xlsolver": "doctor", "Remove from Excel": "uninstall"}


def is_suitable() -> bool:
    """The Microsoft Store's Python hides what it writes from Excel. Others lack ready-built libraries."""
    from_the_store = "windowsapps" in sys.base_prefix.casefold()
    is_unusual = sys.maxsize < 2**32 or sysconfig.get_config_var("Py_GIL_DISABLED")
    return sys.version_info >= (3, 11) and not (from_the_store or is_unusual)


def lasting_folder() -> Path:
    """Neither is one that macOS guards or that OneDrive copies."""
    if sys.platform == "win32":
        return Path(os.environ["LOCALAPPDATA"], "Programs", "xlsolver")
    return Path.home() / "Library" / "Application Support" / "xlsolver"


def main() -> int:
    folder = lasting_folder()
    folder.mkdir(parents=True, exist_ok=True)
    print(f"Installing xlsolver in {folder}\nThis takes a few minutes. Close Excel meanwhile.\n", flush=True)
    # Not by mkdtemp, whose folder only its maker may read: after "Run as administrator", Excel could not.
    (environment := folder / f"python-{secrets.token_hex(4)}").mkdir()
    python = environment / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not fill(environment, python):
        shutil.rmtree(environment, ignore_errors=True)
        print(
            "\nxlsolver could not be installed, for the reason above. Any earlier version is as it was."
            "\nCheck the internet connection. If a library is missing for this Python, install Python 3.13 "
            "from https://www.python.org/downloads/ and try again."
        )
        return 1
    xlsolver = [str(python), "-P", "-m", "xlsolver"]
    while subprocess.call([*xlsolver, "install"]):
        if not wants_to_retry():
            return 1
    for earlier in set(folder.glob("python-*")) - {environment}:
        shutil.rmtree(earlier, ignore_errors=True)
    write_shortcuts(folder, python.relative_to(folder))
    print("\nNow testing it. Excel will open and close; answer any question that it asks.\n", flush=True)
    status = subprocess.call([*xlsolver, "doctor"])
    print("\nSee the problems above." if status else "\nDone. Start Excel and look for the xlsolver tab.")
    print(f"You can delete the download. To check or remove xlsolver later, look in {folder}")
    return status


def fill(environment: Path, python: Path) -> bool:
    try:
        venv.create(environment, with_pip=True, symlinks=sys.platform != "win32")
    except (OSError, subprocess.CalledProcessError) as error:
        print(error)
        return False
    options = [
        "--disable-pip-version-check",
        "--no-warn-script-location",
        "--prefer-binary",
        *tested_versions(),
    ]
    return subprocess.call([str(python), "-P", "-m", "pip", "install", *options, str(DOWNLOAD)]) == 0


def tested_versions() -> list:
    """Options for pip. A Python that is newer than these versions would have to build them from source."""
    if sys.version_info[:2] > NEWEST_PYTHON:
        print("This Python is newer than the tested libraries, so it gets the latest ones.", flush=True)
        return []
    return ["--constraint", str(VERSIONS)]


def wants_to_retry() -> bool:
    try:
        return not input("\nPress Enter to try again, or type stop: ").strip()
    except EOFError:
        return False


def write_shortcuts(folder: Path, python: Path) -> None:
    """The command itself, and files to double-click. A .bat file is not Unicode, so it holds no full path."""
    if sys.platform == "win32":
        command = f'@"%~dp0{python}" -P -m xlsolver'
        (folder / "xlsolver.bat").write_text(f"{command} %*\n")
        for name, action in SHORTCUTS.items():
            (folder / f"{name}.bat").write_text(f"{command} {action}\n@pause\n")
        return
    command = f"#!/bin/sh\nexec {shlex.quote(str(folder / python))} -P -m xlsolver"
    scripts = {"xlsolver": '"$@"'} | {f"{name}.command": action for name, action in SHORTCUTS.items()}
    for name, arguments in scripts.items():
        (folder / name).write_text(f"{command} {arguments}\n", "utf-8")
        (folder / name).chmod(0o755)


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")  # A log file may lack letters of the user's name.
    sys.exit(int(not is_suitable()) if sys.argv[1:] == ["--suitable"] else main())
