"""The VBA, checked without being run."""

import re
from functools import cache

import pytest
import vba_reference
from pyvbaanalysis import analyze_office_file

from tests.excel import calc_engine
from tests.excel.object_model import member_of, type_of
from tests.excel.shop import shop
from xlsolver.excel.building import ADDIN, add_buttons, build_addin, vba_folder
from xlsolver.excel.doctor import excel_program

# Variables are declared As Object, so that a member which one Excel lacks cannot keep a module from
# compiling. Their names say what they hold.
VARIABLES = {
    "Application": "Application host",
    "Workbook": "ThisWorkbook book bookInFront clicked",
    "Worksheet": "page sheet",
    "Range": "area cell part selected",
    "Name": "named NameIn()",
    "ListObject": "table",
    "Shape": "figure",
    "ChartObject": "frame",
    "Chart": "plot",
    "Series": "plotted",
    "Axis": "ruler",
    "ChartTitle": "heading",
    "Legend": "key",
    "Font": "letters",
    "LineFormat": "stroke",
    "PageSetup": "paper",
    "Validation": "rule",
    "Window": "view",
    "IRibbonControl": "control",
    "FormatConditions": "items",
    "ErrObject": "Err",
}
TYPES = {name: kind for kind, names in VARIABLES.items() for name in names.split()}
XLWINGS_SERVER = "py"


def statements(source):
    """Without texts and comments."""
    lines = re.sub(r'"[^"\n]*"', '""', source.replace(" _\n", " ")).splitlines()
    return [re.sub(r"'.*", "", line).strip() for line in lines]


def chains(statement, outermost=True):
    """Each such as `book.Sheets().Name`, with "()" for any arguments."""
    while inner := re.search(r"\(([^()]*)\)", statement):
        yield from chains(inner[1], outermost=False)
        statement = statement[: inner.start()] + "[]" + statement[inner.end() :]
    for chain in re.findall(r"(?<![\w.])[A-Za-z]\w*(?:\[\])?(?:\.\w+(?:\[\])?)+", statement):
        is_assigned = outermost and re.search(rf"(^|Then ){re.escape(chain)} =", statement)
        yield chain.replace("[]", "()"), is_assigned


def faults(source):
    for chain, is_assigned in (chain for statement in statements(source) for chain in chains(statement)):
        root, *members = chain.split(".")
        if root == XLWINGS_SERVER:
            continue
        try:
            kind = TYPES[root]
            for member in members:
                owner, name = kind, member.removesuffix("()")
                kind = type_of(owner, name, name != member)
            if is_assigned and member_of(owner, name).access == "read-only":
                yield f"{chain} is read-only"
        except LookupError as error:
            yield f"{chain}: {error}"
    for constant in re.findall(r"\b(?:xl|vb|mso)[A-Z]\w*", "\n".join(statements(source))):
        if constant.casefold() not in constants():
            yield f"{constant} is no constant"


@cache
def constants():
    kinds = (
        (kind["name"], library) for library in ("excel", "vba") for kind in vba_reference.list_types(library)
    )
    listed = (
        vba_reference.get_type(*kind) for kind in kinds if kind[0].startswith(("Xl", "Vb", "Constants"))
    )
    return {constant.name.casefold() for kind in listed for constant in kind.constants}


def test_every_member_and_constant_is_in_excels_object_model():
    files = [file for file in vba_folder().glob("*/*") if file.suffix in (".bas", ".cls")]
    assert len(files) > 15
    assert [(file.name, fault) for file in files for fault in faults(file.read_text())] == []


@pytest.mark.parametrize(
    "slip",
    [
        "x = Len(book.Sheets(1).UsedRange.Adress)",
        "plot.Axes(xlValue).TickLabel.Font.Bold = True",
        'If a Then area.Address = "A1"',
        "plot.ChartType = xlColumnsStacked",
        "unknown.Select",
    ],
)
def test_the_check_finds_a_slip(slip):
    assert len(list(faults(slip))) == 1


def test_the_analyser_finds_nothing_in_the_built_files(tmp_path):
    build_addin(tmp_path / ADDIN)
    build_addin(tmp_path / "no server.xlam", server=False)
    (tmp_path / "plan.xlsm").write_bytes(add_buttons(shop()))
    for file in tmp_path.iterdir():
        found = analyze_office_file(file)
        assert found and [(module, one.message) for module, some in found.items() for one in some] == []


@pytest.mark.skipif(excel_program(), reason="Excel says so itself")
def test_libreoffice_compiles_every_module(app):
    app.macro(f"{ADDIN}!XlsolverOutcome")()
    assert calc_engine.call("uncompiled", ADDIN) == []
