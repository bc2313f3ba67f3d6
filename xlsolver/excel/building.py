"""Macro files, built from the text in vba/: the add-in, and a workbook with buttons."""

import hashlib
import importlib.metadata
import io
import re
import sys
import tempfile
import zipfile
from collections.abc import Mapping
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from xlsolver.excel.buttons import draw_buttons
from xlsolver.excel.parts import Parts, add_relationship

if TYPE_CHECKING:
    # Otherwise imported where it is used: each click asks for the edition, and builds nothing.
    from pyopenvba import ExcelFile

ADDIN = "xlsolver.xlam"

_PLAIN_WORKBOOK = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_MACRO_WORKBOOK = b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_RIBBON = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"
_MACROS = "xl/vbaProject.bin"
_NO_COMPILED_CODE = bytes.fromhex("cc61ffff000100")
"""The whole _VBA_PROJECT stream, as [MS-OVBA] 2.3.4.1 asks of a writer: version 0xFFFF and no cache."""


def vba_folder() -> Path:
    """Inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / "vba" if (package / "vba").is_dir() else package.parent / "vba"


def build_addin(path: Path, python: Path | None = None, server: bool = True) -> None:
    """Write the add-in, which will start `python`, or else this interpreter."""
    from pyopenvba import ExcelFile

    from xlsolver.workbook.writing import write_file

    modules = addin_modules(python or Path(sys.executable), server)
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, ADDIN)
        with ExcelFile.create_new(draft) as addin:
            _add_modules(addin, modules)
            addin.vba_project().delete_module("Module1")
            addin.save()
        parts = _source_only(_unpack(draft.read_bytes()))
    parts["customUI/customUI14.xml"] = (vba_folder() / "ribbon.xml").read_bytes()
    add_relationship(parts, "_rels/.rels", _RIBBON, "customUI/customUI14.xml")
    # The empty add-in that pyOpenVBA starts from names its own author.
    author = re.compile(rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*")
    parts["docProps/core.xml"] = author.sub(rb"\1xlsolver", parts["docProps/core.xml"])
    write_file(path, _pack(parts), replace=True)


def add_buttons(xlsx: bytes) -> bytes:
    """One of our own templates as an .xlsm, with buttons on its first sheet."""
    from pyopenvba import ExcelFile

    parts = _unpack(xlsx)
    draw_buttons(parts)
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(_PLAIN_WORKBOOK, _MACRO_WORKBOOK)
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "plan.xlsm")
        draft.write_bytes(_pack(parts))
        with ExcelFile(draft) as workbook:
            workbook.add_vba_project()
            _add_modules(workbook, _sources("workbook"))
            workbook.save()
        return _pack(_source_only(_unpack(draft.read_bytes())))


def addin_modules(python: Path, server: bool = True) -> dict[str, str]:
    """The add-in's VBA by module name, with this installation's facts filled in.

    Without the COM `server`, it declares no call into Windows.
    """
    facts = {
        '"{python_path}"': _vba_text(_in_code_page(str(python))),
        "{edition}": edition(),
        '"{dll_folder}"': _vba_text(str(dll_folder() or "")),
        "{xlwings_version}": importlib.metadata.version("xlwings"),
    }
    blanks = re.compile("|".join(map(re.escape, facts)))
    sources = _sources("addin") | ({} if server else _sources("no_server"))
    return {name: blanks.sub(lambda blank: facts[blank[0]], source) for name, source in sources.items()}


def edition() -> str:
    """Changes whenever the add-in's text does."""
    return hashlib.sha256("".join(_sources("addin").values()).encode()).hexdigest()[:12]


def dll_folder() -> Path | None:
    """Where xlwings put the DLLs that serve worksheet functions. It has them on Windows only."""
    files = importlib.metadata.files("xlwings") or []
    dlls = (Path(str(file.locate())) for file in files if file.match("xlwings??-*.dll"))
    return next((dll.resolve().parent for dll in dlls if dll.exists()), None)


def _in_code_page(path: str) -> str:
    """Excel passes a command in Windows' code page. A path with other letters goes by its short name."""
    if (
        sys.platform == "win32"
        and path.encode("mbcs", "replace").decode("mbcs") != path
        and Path(path).exists()
    ):
        import win32api

        return win32api.GetShortPathName(path)
    return path


def _vba_text(text: str) -> str:
    """A VBA expression for any text. A module's source is not Unicode, so it stays in ASCII."""
    pieces = []
    for printable, letters in groupby(text, lambda letter: " " <= letter <= "~"):
        run = "".join(letters)
        if printable:
            pieces.append('"' + run.replace('"', '""') + '"')
        else:
            pieces.append(f'FromHex("{run.encode("utf-16-be").hex()}")')
    return " & ".join(pieces) or '""'


def _sources(project: str) -> dict[str, str]:
    files = sorted((vba_folder() / project).iterdir())
    return {
        file.stem: file.read_text("ascii").replace("\n", "\r\n")
        for file in files
        if file.suffix in (".bas", ".cls")
    }


def _add_modules(file: "ExcelFile", modules: Mapping[str, str]) -> None:
    for name, source in modules.items():
        if name in file.module_names():
            file.set_module(name, source)
        else:
            file.vba_project().add_module(name, source)


def _source_only(parts: Parts) -> Parts:
    """Every Excel then compiles the text, and none trusts a cache that is no longer there."""
    from pyopenvba.cfb import CFB

    project = CFB.from_bytes(parts[_MACROS])
    project.write_stream_in_storage("VBA", "_VBA_PROJECT", _NO_COMPILED_CODE)
    return parts | {_MACROS: project.to_bytes()}


def _unpack(package: bytes) -> Parts:
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _pack(parts: Parts) -> bytes:
    """With no dates, so that the same text always builds the same file."""
    package = io.BytesIO()
    with zipfile.ZipFile(package, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return package.getvalue()
