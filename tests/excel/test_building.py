"""The built files, taken apart by a reader that shares no code with the builder."""

import importlib
import io
import re
import warnings
import zipfile
from pathlib import Path

import olefile
import openpyxl
import pytest
from lxml import etree

from xlsolver.excel import actions, building, functions
from xlsolver.workbook.template import template

with warnings.catch_warnings(action="ignore"):  # It uses pyparsing's old names.
    from oletools.olevba import VBA_Parser

VBA = Path(__file__).parents[2] / "vba"
PYTHON = Path("/opt/Zoë O'Neil & 李/python")
# Found in Microsoft's "idMSOs supported in Excel for Mac". Look a new one up there before adding it.
ICONS_ON_MACOS = {
    *("AccountingFormat", "ChartTypeColumnInsertGallery", "ChartTypeLineInsertGallery", "FileNew"),
    *("FilePrintPreview", "GetExternalDataFromText", "MacroPlay", "RefreshCancel", "Repeat"),
    *("HyperlinkInsert", "OutlineGroup"),
    *("ReviewNextComment", "Spelling", "TableInsertExcel", "WhatIfAnalysisMenu"),
}


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("built") / "xlsolver.xlam"
    building.build_addin(path, PYTHON)
    return path.read_bytes()


@pytest.fixture(scope="module")
def workbook():
    return building.add_buttons(template("paper"))


def part(package, name):
    return etree.fromstring(zipfile.ZipFile(io.BytesIO(package)).read(name))


def code(text):
    return [line for line in text.splitlines() if line and not line.startswith("Attribute ")]


def modules(package):
    found = VBA_Parser("built.xlsm", data=package).extract_macros()
    return {Path(name).stem: code(text) for _, _, name, text in found if code(text)}


def procedures(package):
    lines = "\n".join(line for module in modules(package).values() for line in module)
    return set(re.findall(r"^Public (?:Sub|Function) (\w+)", lines, re.MULTILINE))


def text_of(folder):
    return "\n".join(file.read_text() for file in folder.iterdir() if file.is_file())


@pytest.mark.parametrize(("name", "kind"), [("addin", "addin"), ("workbook", "sheet")])
def test_content_types_say_that_there_are_macros(request, name, kind):
    types = part(request.getfixturevalue(name), "[Content_Types].xml")
    by_part = {entry.get("PartName") or entry.get("Extension"): entry.get("ContentType") for entry in types}
    assert by_part["/xl/workbook.xml"] == f"application/vnd.ms-excel.{kind}.macroEnabled.main+xml"
    assert by_part["bin"] == "application/vnd.ms-office.vbaProject"


@pytest.mark.parametrize("name", ["addin", "workbook"])
def test_vba_reads_back_as_written_but_for_the_blanks_that_install_fills(request, name):
    built = modules(request.getfixturevalue(name))
    written = {file.stem: code(file.read_text()) for file in (VBA / name).iterdir()}
    assert built.keys() == written.keys()
    for module, lines in written.items():
        for line, built_line in zip(lines, built[module], strict=True):
            fixed_pieces = re.split(r'"\{\w+\}"|\{\w+\}', line)
            assert re.fullmatch("[^{}]+".join(map(re.escape, fixed_pieces)), built_line)


def test_the_interpreter_is_recorded_in_ascii(addin):
    (line,) = (line for line in modules(addin)["Installed"] if "PythonPath =" in line)
    assert 'Zo" & FromHex("00eb") & " O' in line
    assert 'FromHex("674e")' in line


@pytest.mark.parametrize("name", ["addin", "workbook"])
def test_the_project_claims_no_compiled_code(request, name):
    """[MS-OVBA] 2.3.4.1: 0x61CC, version 0xFFFF, a zero, two spare bytes and no cache."""
    project = olefile.OleFileIO(
        zipfile.ZipFile(io.BytesIO(request.getfixturevalue(name))).read("xl/vbaProject.bin")
    )
    stream = project.openstream("VBA/_VBA_PROJECT").read()
    assert (stream[:5], len(stream)) == (b"\xcc\x61\xff\xff\x00", 7)
    assert not [path for path in project.listdir() if path[-1].startswith("__SRP_")]


def test_every_icon_is_one_that_excel_for_mac_has(addin):
    icons = {element.get("imageMso") for element in part(addin, "customUI/customUI14.xml").iter()}
    assert icons - {None} <= ICONS_ON_MACOS


def test_every_ribbon_button_names_a_macro_and_an_action(addin):
    (link,) = (link for link in part(addin, "_rels/.rels") if link.get("Type").endswith("ui/extensibility"))
    buttons = list(part(addin, link.get("Target")).iter("{*}button"))
    assert {button.get("onAction") for button in buttons} <= procedures(addin)
    assert {button.get("tag") for button in buttons} - {None} == {*actions.ACTIONS}
    assert {"Check", "Solve", "Stop"} <= {button.get("label") for button in buttons}


def test_every_sheet_button_names_a_macro_and_an_action(workbook, addin):
    shapes = part(workbook, "xl/drawings/buttons.xml").iter("{*}sp")
    assert {shape.get("macro").removeprefix("[0]!") for shape in shapes} == procedures(workbook)
    source = text_of(VBA / "workbook")
    on_a_workbook = {
        request for request in actions.ACTIONS if not request.startswith(("new", "import", "add"))
    }
    assert set(re.findall(r'^ +Start "(.+)"', source, re.MULTILINE)) == on_a_workbook
    assert {"XlsolverStart", "XlsolverStop"} == set(re.findall(r'"!(\w+)"', source)) <= procedures(addin)


def test_every_python_entry_point_that_a_macro_names_exists():
    source = text_of(VBA / "addin")
    entries = re.findall(r"from (xlsolver\S+) import (\w+)", source)
    entries += re.findall(r'Module\("(\S+)"\), "(\w+)"', source)
    assert len(entries) == 3
    assert all(callable(getattr(importlib.import_module(module), name)) for module, name in entries)
    assert set(re.findall(r'(?:WorkOut|AskPlan)\("(\w+)"', source)) == {
        *functions.ARITHMETIC,
        *functions.OF_PLAN,
    }


def test_every_macro_that_python_names_exists(addin):
    named = set(re.findall(r'"(Xlsolver\w+)"', text_of(Path(building.__file__).parent)))
    assert named and named <= procedures(addin)


def test_every_worksheet_function_has_help(addin):
    described = set(re.findall(r'Describe "(\w+)"', text_of(VBA / "addin")))
    assert described == {name for name in procedures(addin) if name.startswith("XLSOLVER_")}


def test_buttons_leave_the_tables_as_they_were(workbook):
    def cells(package):
        return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(package))}

    assert cells(workbook) == cells(template("paper"))
