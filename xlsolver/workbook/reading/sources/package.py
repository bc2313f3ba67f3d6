"""Opens an .xlsx or .xlsm file as the zip of XML parts that it is, or says why it is not one."""

import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NoReturn
from urllib.parse import unquote

from lxml import etree

from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.schema.limits import MOST_CELLS, MOST_UNPACKED_BYTES

_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_PREFIXED_VALUE_END = re.compile(rb"</\w+:(?:v|is)>")
_SAVE_AS = "Open it in Excel or LibreOffice, and save it as .xlsx."
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, etree.XMLSyntaxError)


def refuse(cause: str, remedy: str) -> NoReturn:
    raise InputError([Message(cause, remedy)])


class Package:
    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self.name, self._archive = name, archive
        self._members = {info.filename.replace("\\", "/").lower(): info for info in archive.infolist()}
        self._cells = 0
        if (size := sum(info.file_size for info in archive.infolist())) > MOST_UNPACKED_BYTES:
            refuse(
                f"{name} unpacks to {size // 10**6:,} MB; the limit is {MOST_UNPACKED_BYTES // 10**6} MB.",
                "Copy the input tables into a workbook of their own.",
            )
        if any(info.flag_bits & 1 for info in archive.infolist()):
            _refuse_password(name)
        if "content.xml" in self._members:
            refuse(f"{name} is an OpenDocument (.ods) file.", _SAVE_AS)
        if "xl/workbook.bin" in self._members:
            refuse(f"{name} is a binary (.xlsb) workbook.", _SAVE_AS)

    def damaged(self) -> NoReturn:
        _refuse_damaged(self.name)

    def open(self, part: str) -> IO[bytes]:
        if part.lower() not in self._members:
            self.damaged()
        return self._archive.open(self._members[part.lower()])

    def elements(self, part: str, *tags: str) -> Iterator[etree._Element]:
        """Streams these elements, in any namespace. Each is emptied once the next is asked for."""
        with self.open(part) as stream:
            wanted = [f"{{*}}{tag}" for tag in tags]
            for _, element in etree.iterparse(
                stream, tag=wanted, resolve_entities=False, remove_comments=True, remove_pis=True
            ):
                yield element
                element.clear()
                while (parent := element.getparent()) is not None and element.getprevious() is not None:
                    del parent[0]

    def related(self, part: str) -> dict[str, tuple[str, str]]:
        """By id: the kind of each related part, such as "worksheet", and its path."""
        folder, file = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        if listing.lower() not in self._members:
            return {}
        return {
            one.get("Id", ""): (
                one.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, unquote(one.get("Target", "")))).lstrip("/"),
            )
            for one in self.elements(listing, "Relationship")
        }

    def count_cells(self, part: str, sheet: str) -> int:
        """Scanning the bytes is many times faster than parsing them, and holds nothing in memory."""
        before = self._cells
        with self.open(part) as stream:
            while chunk := stream.read(1 << 22):
                plain = chunk.count(b"</v>") + chunk.count(b"</is>")
                self._cells += plain or len(_PREFIXED_VALUE_END.findall(chunk))
                if self._cells > MOST_CELLS:
                    cause = f"The input sheets are past the limit of {MOST_CELLS:,} filled cells."
                    raise InputError([Message(cause, "Move what is not an input to another sheet.", sheet)])
        return self._cells - before


@contextmanager
def open_package(path: Path) -> Iterator[Package]:
    try:
        with path.open("rb") as file:
            _check_signature(file, path)
            with zipfile.ZipFile(file) as archive:
                yield Package(archive, path.name)
    except FileNotFoundError:
        refuse(f"There is no file {path}.", "Check its name and folder.")
    except _DAMAGE:
        _refuse_damaged(path.name)
    except OSError as error:
        refuse(
            f"{path} cannot be read: {error.strerror}.", "Close it in other programs, or check your access."
        )


def _check_signature(file: IO[bytes], path: Path) -> None:
    start = file.read(len(_COMPOUND_FILE))
    if start == _COMPOUND_FILE:
        # An encrypted .xlsx is wrapped in the same container as an .xls.
        if "EncryptedPackage".encode("utf-16-le") in file.read(MOST_UNPACKED_BYTES // 4):
            _refuse_password(path.name)
        refuse(f"{path.name} is an old .xls workbook, or is password-protected.", _SAVE_AS)
    if not start.startswith(b"PK"):
        if path.suffix.lower() in (".csv", ".tsv", ".txt"):
            refuse(f"{path.name} is a text file, not a workbook.", "Bring it into one with xlsolver import.")
        refuse(f"{path.name} is {'not an .xlsx or .xlsm workbook' if start else 'empty'}.", _SAVE_AS)


def _refuse_password(name: str) -> NoReturn:
    refuse(
        f"{name} is password-protected.",
        "Save a copy without the password, in File > Info > Protect Workbook.",
    )


def _refuse_damaged(name: str) -> NoReturn:
    refuse(f"{name} is damaged or cut off.", "Copy or download it again, or let Excel repair and save it.")
