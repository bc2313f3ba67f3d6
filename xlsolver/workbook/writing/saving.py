"""Save results so that nothing is lost: the old file or the new one is there, whole, at every moment."""

import io
import os
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.layout import Layout
from xlsolver.workbook.writing import files
from xlsolver.workbook.writing.grafting import is_untouched_copy, with_layout

_LARGEST_FILE = 200_000_000


class Saved(NamedTuple):
    path: Path
    warning: str = ""
    """Why the path is not the one that was asked for, or where the file that stood there went."""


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
    is_copy: bool = False
    """`path` is another file than the source."""

    def save(self, layout: Layout, keep_old_as: str = "") -> Saved:
        """With `keep_old_as`, the file is first copied to "name (keep_old_as).xlsx"."""
        origin = str(self.source.resolve()) if self.is_copy else ""
        content = with_layout(self.workbook, layout, origin)
        if origin and self.replaces not in (None, self.workbook, b""):
            keep_old_as = keep_old_as or (
                "" if is_untouched_copy(self.replaces or b"", origin) else "replaced"
            )
        kept = None
        try:
            if keep_old_as and self.replaces:
                self._check_unchanged(self.path.resolve())
                copy = files.unused_name(self.path, keep_old_as)
                files.swap_in(copy, self.replaces, self.path, files.check_absent)
                kept = copy
            files.swap_in(self.path, content, self.source, self._check_unchanged)
        except OSError as error:
            with suppress(OSError):
                if kept and _content(self.path) == self.replaces:
                    kept.unlink()
            return self._save_copy(content, f"{self.path.name} {files.cause_of(error)}")
        return Saved(self.path, f"What {self.path.name} held before is kept as {kept}" if kept else "")

    def _check_unchanged(self, path: Path) -> None:
        files.check_free(path)
        if _content(path) != self.replaces:
            raise files.ObstacleError("was changed during the run")

    def _save_copy(self, content: bytes, reason: str) -> Saved:
        for copy in _copies(self.path):
            with suppress(OSError):
                files.swap_in(copy, content, self.source, files.check_absent)
                return Saved(copy, f"{reason}, so it was left as it is. The results are in a copy: {copy}")
        raise files.SaveError(f"{reason}, and no copy could be saved either. No file was changed.")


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
    replaces, warning, is_copy = None, "", True
    try:
        is_copy = not (path.exists() and path.samefile(source))
        replaces = _content(path) if is_copy else workbook
        files.check_writable(path.resolve(), len(workbook))
    except OSError as error:
        reason = f"{path.name} {files.cause_of(error)}"
        if not any(_is_writable(copy, len(workbook)) for copy in _copies(path)):
            remedy = "Make room, or choose another place with --output."
            raise _refusal(f"{reason}, and there is nowhere to save a copy.", remedy) from None
        warning = f"{reason}. If it still is when the results are ready, they will go to a copy."
    return Destination(source, path, workbook, replaces, warning, is_copy)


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


def _content(path: Path) -> bytes | None:
    return path.read_bytes() if path.exists() else None


def _is_writable(path: Path, size: int) -> bool:
    with suppress(OSError):
        files.check_writable(path, size)
        return True
    return False


def _copies(path: Path) -> Iterator[Path]:
    """An unused name in each folder that is worth a try."""
    for folder in (lambda: path.parent, Path.home, tempfile.gettempdir):
        with suppress(OSError, RuntimeError):
            yield files.unused_name(Path(folder(), path.name), "results")
