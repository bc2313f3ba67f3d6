"""The one way in which a command writes files: everything is drafted first, and only then swapped in.

A failure or a kill leaves each file whole, old or new. No system swaps several files in one step, so while
they are swapped a folder beside them holds the old ones. A failure puts those back, and after a kill the
next write does.
"""

import hashlib
import itertools
import json
import os
import secrets
import shutil
import socket
import stat
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil

from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.writing.swapping import pass_on_origin, swap

UNFINISHED = "Unfinished - run the command again"
"""The folder that stands beside a set of files while they are swapped."""

_LIST, _EARLIER = "new files.json", "Earlier files"
_DRAFT = f".xlsolver-{zlib.crc32(socket.gethostname().encode()):08x}-"
_SPARE_ROOM = 1_000_000

Check = Callable[[Path], None]


class SaveError(OSError):
    """Nothing could be saved. The message is for the buyer."""


class _DeniedError(SaveError, PermissionError):
    """For callers that watch for a file which another program holds."""


class ObstacleError(OSError):
    """Its message goes on from a file's name: "is read-only"."""


class _HeldError(ObstacleError, PermissionError):
    pass


def write_file(path: Path, content: bytes, *, replace: bool = False, like: Path | None = None) -> None:
    """Raises InputError if the file exists and may not be replaced, and SaveError if it cannot be written.

    A new file is as private, and as little trusted, as the file `like`.
    """
    if not replace and os.path.lexists(path):
        raise InputError([Message(f"{path} already exists.", "Choose another name.")])
    with _explained(path):
        if path.is_char_device() or path.is_fifo():  # Such as the terminal, which a swap would do away with.
            path.write_bytes(content)
        else:
            swap_in(path, content, like, check_free if replace else check_absent)


def write_files(
    folder: Path,
    files: Mapping[str, bytes],
    *,
    replace: bool = False,
    if_taken: str = "Choose another folder.",
) -> None:
    """All of these files, by their names, or none. The folder is made if need be, and may hold others.

    Raises as `write_file` does. `if_taken` is the remedy where one exists and may not be replaced.
    """
    is_new = not os.path.lexists(folder)
    if not (folder.parent.is_dir() if is_new else folder.is_dir()):
        raise InputError([Message(f"The folder {folder} cannot be made.", "Choose another one.")])
    with _explained(folder / UNFINISHED):
        _undo(folder)
    for path in (folder / name for name in files):
        if not replace and os.path.lexists(path):
            raise InputError([Message(f"{path} already exists.", if_taken)])
        with _explained(path):
            check_free(path)
    try:
        with _explained(folder):
            folder.mkdir(exist_ok=True)
            _swap_all(folder, files, check_free if replace else check_absent)
    except BaseException:
        try:
            _undo(folder)
        except OSError as error:
            raise SaveError(
                f"Only some files in {folder} were replaced, so do not use them. The earlier ones are in"
                f' "{UNFINISHED}" there. Close them in other programs, and run the command again.'
            ) from error
        if is_new:
            with suppress(OSError):
                folder.rmdir()
        raise


def ensure_writable(path: Path) -> None:
    """Call it before long work whose result is to replace this file. Raises SaveError."""
    with _explained(path):
        check_writable(path.resolve(), 0)


def keep_copy(path: Path, content: bytes, label: str) -> Path:
    """Saves what is about to be lost beside its file, as "name (label).xlsx"."""
    write_file(copy := unused_name(path, label), content, like=path)
    return copy


def unused_name(path: Path, label: str) -> Path:
    endings = itertools.chain([""], (f" {number}" for number in itertools.count(2)))
    names = (path.with_name(f"{path.stem} ({label}{ending}){path.suffix}") for ending in endings)
    return next(name for name in names if not os.path.lexists(name))


def swap_in(path: Path, content: bytes, like: Path | None, last_check: Check) -> None:
    path = path.resolve()  # A link stays a link.
    _sweep(path.parent)
    with _drafted(path, content, like) as draft:
        swap(draft, path, last_check)


def cause_of(error: OSError) -> str:
    """It goes on from the file's name."""
    return str(error) if isinstance(error, ObstacleError) else f"is not writable ({error.strerror})"


def check_absent(path: Path) -> None:
    if path.exists():
        raise ObstacleError("exists")


def check_free(path: Path) -> None:
    if not path.exists():
        return
    # Only Windows locks an open file. Elsewhere, the program that has it would later save over ours.
    for program, lock in (("Excel", f"~${path.name}"), ("LibreOffice", f".~lock.{path.name}#")):
        if os.path.lexists(path.with_name(lock)):
            raise _HeldError(f"is open in {program} (if it is not, delete the hidden file {lock})")
    if not path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
        raise _HeldError("is read-only")
    try:
        path.open("r+b").close()
    except PermissionError:
        raise _HeldError("is read-only, or open in another program") from None


def check_writable(path: Path, size: int) -> None:
    check_free(path)
    if shutil.disk_usage(path.parent).free < size + _SPARE_ROOM:
        raise ObstacleError("is on a disk that is full")
    trial = _temporary(path.parent)
    trial.touch(exist_ok=False)
    trial.unlink()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except SaveError:
        raise
    except OSError as error:
        if isinstance(error, PermissionError):
            kind: type[SaveError] = _DeniedError
            remedy = "Close it, or choose another place."
        else:
            kind, remedy = SaveError, "Make room, or choose another place."
        raise kind(f"{path} {cause_of(error)}, so it was not written. {remedy}") from error


def _swap_all(folder: Path, files: Mapping[str, bytes], last_check: Check) -> None:
    paths = {name: (folder / name).resolve() for name in files}
    _sweep(folder)
    with ExitStack() as stack:
        drafts = {name: stack.enter_context(_drafted(paths[name], files[name], None)) for name in files}
        record = _temporary(folder)
        stack.callback(shutil.rmtree, record, ignore_errors=True)
        (record / _EARLIER).mkdir(parents=True)
        for name, path in paths.items():
            if path.exists():
                _write(record / _EARLIER / name, path.read_bytes(), path)
        listed = {name: [_digest(files[name]), path.exists()] for name, path in paths.items()}
        _write(record / _LIST, json.dumps(listed).encode(), None)
        swap(record, folder / UNFINISHED, check_absent)
        for name, draft in drafts.items():
            with _explained(folder / name):
                swap(draft, paths[name], last_check)
        swap(folder / UNFINISHED, record, check_absent)


def _undo(folder: Path) -> None:
    """Takes back an unfinished swap. A file that the buyer has changed since then stays."""
    if not (listed := folder / UNFINISHED / _LIST).exists():
        return
    for name, (digest, existed) in json.loads(listed.read_bytes()).items():
        path, earlier = folder / Path(name).name, folder / UNFINISHED / _EARLIER / Path(name).name
        if path.exists() and _digest(path.read_bytes()) != digest:
            continue
        if earlier.exists():
            swap(earlier, path.resolve(), check_free)  # A move, which a full disk allows too.
        elif not existed:
            path.unlink(missing_ok=True)
    swap(folder / UNFINISHED, done := _temporary(folder), check_absent)
    shutil.rmtree(done, ignore_errors=True)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _temporary(folder: Path) -> Path:
    return folder / f"{_DRAFT}{os.getpid()}-{secrets.token_hex(4)}.tmp"


def _sweep(folder: Path) -> None:
    """Removes the drafts of killed runs. On a shared drive, another computer's may still be in use."""
    with suppress(OSError, ValueError):
        for draft in folder.glob(f"{_DRAFT}*-*.tmp"):
            if not psutil.pid_exists(int(draft.name.removeprefix(_DRAFT).partition("-")[0])):
                (shutil.rmtree if draft.is_dir() else os.remove)(draft)


@contextmanager
def _drafted(path: Path, content: bytes, like: Path | None) -> Iterator[Path]:
    draft = _temporary(path.parent)
    try:
        _write(draft, content, path if path.exists() else like)
        if like:
            pass_on_origin(like, draft)
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


def _write(path: Path, content: bytes, like: Path | None) -> None:
    with path.open("xb") as file:
        if like:
            _copy_permissions(like, path)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _copy_permissions(model: Path, path: Path) -> None:
    """As far as the file system has them. A copy of a read-only file can be written."""
    with suppress(OSError):
        status = model.stat()
        path.chmod(stat.S_IMODE(status.st_mode) | stat.S_IWUSR)
        if hasattr(os, "chown"):
            os.chown(path, -1, status.st_gid)
            os.chown(path, status.st_uid, -1)
