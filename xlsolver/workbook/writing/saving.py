"""Save results so that nothing is lost: the old file or the new one is there, whole, at every moment."""

import io
import itertools
import os
import secrets
import shutil
import stat
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.layout import Layout
from xlsolver.workbook.writing.grafting import with_layout
from xlsolver.workbook.writing.swapping import pass_on_origin, swap

_ROOM_FOR_RESULTS = 1_000_000
_LARGEST_FILE = 200_000_000


class SaveError(OSError):
    """The results could be saved nowhere. The message is for the buyer."""


class _ObstacleError(OSError):
    """Its message goes on from a file's name: "is read-only"."""


class Saved(NamedTuple):
    path: Path
    warning: str = ""
    """Why the path is not the one that was asked for."""


@dataclass(frozen=True)
class Destination:
    source: Path
    path: Path
    workbook: bytes
    """The source as it was before the solve, which is what the results belong to."""
    replaces: bytes | None
    """What stood at `path` then."""
    warning: str
    """To show before the solve, if the results will have to go to a copy."""

    def save(self, layout: Layout) -> Saved:
        content = with_layout(self.workbook, layout)
        try:
            _swap_in(self.path, content, self.source, self._check_unchanged)
        except OSError as error:
            return self._save_copy(content, f"{self.path.name} {_cause(error)}")
        return Saved(self.path)

    def _check_unchanged(self, path: Path) -> None:
        _check_free(path)
        if _content(path) != self.replaces:
            raise _ObstacleError("was changed during the run")

    def _save_copy(self, content: bytes, reason: str) -> Saved:
        for copy in _copies(self.path):
            with suppress(OSError):
                _swap_in(copy, content, self.source, _check_absent)
                return Saved(copy, f"{reason}, so it was left as it is. The results are in a copy: {copy}")
        raise SaveError(f"{reason}, and no copy could be saved either. No file was changed.")


def open_destination(source: Path, output: Path | None = None) -> Destination:
    """Call this before reading the source, so that any later change to it is noticed."""
    path = (output or source).absolute()
    workbook = _read_source(source)
    if _is_strict(workbook):
        remedy = 'Save it as an ordinary "Excel Workbook".'
        raise _refusal(f"{source.name} is a Strict Open XML file, which cannot take results.", remedy)
    if path.suffix.lower() != source.suffix.lower():
        remedy = f"Give it the ending {source.suffix}, or Excel will not open it."
        raise _refusal(f"{path.name} would be a copy of {source.name}.", remedy)
    if os.path.isdir(path) or not os.path.isdir(path.parent):  # noqa: PTH112 (Path.is_dir can raise)
        raise _refusal(f"{path} cannot be saved.", "Give a file's name, in a folder that exists.")
    replaces, warning = None, ""
    try:
        replaces = workbook if path.exists() and path.samefile(source) else _content(path)
        _check_writable(path.resolve(), len(workbook))
    except OSError as error:
        reason = f"{path.name} {_cause(error)}"
        if not any(_is_writable(copy, len(workbook)) for copy in _copies(path)):
            remedy = "Make room, or choose another place with --output."
            raise _refusal(f"{reason}, and there is nowhere to save a copy.", remedy) from None
        warning = f"{reason}. If it still is when the results are ready, they will go to a copy."
    return Destination(source, path, workbook, replaces, warning)


def _read_source(source: Path) -> bytes:
    try:
        if source.stat().st_size > _LARGEST_FILE:
            cause = f"{source.name} is larger than {_LARGEST_FILE // 10**6} MB."
            raise _refusal(cause, "Keep the plan's tables in a workbook of their own.")
        return source.read_bytes()
    except OSError as error:
        remedy = "Check its name, and close it in other programs."
        raise _refusal(f"{source} cannot be opened: {error.strerror}.", remedy) from None


def _is_strict(workbook: bytes) -> bool:
    """What is no workbook at all is for the reader to explain."""
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        return b"purl.oclc.org/ooxml" in archive.open("_rels/.rels").read(100_000)
    return False


def _refusal(cause: str, remedy: str) -> InputError:
    return InputError([Message(cause, remedy)])


def _cause(error: OSError) -> str:
    return str(error) if isinstance(error, _ObstacleError) else f"is not writable ({error.strerror})"


def _content(path: Path) -> bytes | None:
    return path.read_bytes() if path.exists() else None


def _check_absent(path: Path) -> None:
    if path.exists():
        raise _ObstacleError("exists")


def _check_free(path: Path) -> None:
    if not path.exists():
        return
    # Only Windows locks an open file. Elsewhere, the program that has it would later save over our results.
    for program, lock in (("Excel", f"~${path.name}"), ("LibreOffice", f".~lock.{path.name}#")):
        if os.path.lexists(path.with_name(lock)):
            raise _ObstacleError(f"is open in {program} (if it is not, delete the hidden file {lock})")
    if not path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
        raise _ObstacleError("is read-only")
    try:
        path.open("r+b").close()
    except PermissionError:
        raise _ObstacleError("is read-only, or open in another program") from None


def _check_writable(path: Path, size: int) -> None:
    _check_free(path)
    if shutil.disk_usage(path.parent).free < size + _ROOM_FOR_RESULTS:
        raise _ObstacleError("is on a disk that is full")
    trial = _temporary(path)
    trial.touch(exist_ok=False)
    trial.unlink()


def _is_writable(path: Path, size: int) -> bool:
    with suppress(OSError):
        _check_writable(path, size)
        return True
    return False


def _copies(path: Path) -> Iterator[Path]:
    """An unused name in each folder that is worth a try."""
    for folder in (lambda: path.parent, Path.home, tempfile.gettempdir):
        with suppress(OSError, RuntimeError):
            endings = itertools.chain([""], (f" {number}" for number in itertools.count(2)))
            copies = (Path(folder(), f"{path.stem} (results{ending}){path.suffix}") for ending in endings)
            yield next(copy for copy in copies if not os.path.lexists(copy))


def _temporary(path: Path) -> Path:
    return path.with_name(f".xlsolver-{secrets.token_hex(4)}.tmp")


def _swap_in(path: Path, content: bytes, source: Path, last_check: Callable[[Path], None]) -> None:
    path = path.resolve()  # A link stays a link.
    temporary = _temporary(path)
    try:
        with temporary.open("xb") as file:
            _copy_permissions(path if path.exists() else source, temporary)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        pass_on_origin(source, temporary)
        swap(temporary, path, last_check)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _copy_permissions(model: Path, path: Path) -> None:
    """As far as the file system has them. A copy of a read-only file can be written."""
    with suppress(OSError):
        status = model.stat()
        path.chmod(stat.S_IMODE(status.st_mode) | stat.S_IWUSR)
        if hasattr(os, "chown"):
            os.chown(path, -1, status.st_gid)
            os.chown(path, status.st_uid, -1)
