"""The VBA that LibreOffice cannot run, in pyOpenVBA's model of Excel. Only the COM server is a stand-in."""
# ruff: noqa: N802

import importlib
from pathlib import Path
from unittest.mock import patch

import pytest
from pyopenvba.apps.excel import ExcelApplication, _plain
from pyopenvba.interpreter._objects import VBAObject, member, method
from pyopenvba.interpreter._values import NOTHING, VBAErrorValue

from tests.excel import calc_engine
from xlsolver.excel import building, functions
from xlsolver.excel.building import addin_modules, vba_folder

STAND_IN = """
Public Server As Object
Public Starts As Long
Public Sub UseServer(given)
    Set Server = given
End Sub
Public Function StartsTried()
    StartsTried = Starts
End Function
Public Function StandIn() As Object
    Starts = Starts + 1
    If Server Is Nothing Then Err.Raise 1000, , "blocked"
    Set StandIn = Server
End Function
"""


class Held(VBAObject):
    def __init__(self, value):
        self.value = value


class Server(VBAObject):
    """The four methods of xlwings.com_server.XLPython that the add-in calls."""

    @method
    def Module(self, name):
        return Held(importlib.import_module(name))

    @method
    def Tuple(self, *values):
        return Held([over_com(_plain(value)) for value in values])

    @method
    def Call(self, module, name, arguments):
        return Held(getattr(module.value, name)(*arguments.value))

    @method
    def Var(self, held):
        return held.value


def over_com(value):
    if isinstance(value, list):
        return tuple(map(over_com, value))
    if isinstance(value, VBAErrorValue):
        return 0x800A0000 + value.number - 2**32
    return None if value is NOTHING else value


@pytest.fixture
def excel():
    calc_engine.activate()
    excel = ExcelApplication()
    excel.add_workbook()
    with patch.object(building, "dll_folder", return_value="C:"):
        modules = addin_modules(Path(r"C:\R&D (1)\python.exe"))
    for name in (
        "Functions",
        "Arithmetic",
        "CellValues",
        "LastSolve",
        "FunctionServer",
        "Installed",
        "Launch",
        "Survey",
    ):
        excel.add_module(
            modules[name].replace("py = PythonServer()", "py = StandIn()").replace("Environ(", "CStr(")
        )
    excel.add_module(STAND_IN, name="Standing")
    excel.run("UseServer", Server())
    for address, value in {"A1": 0, "B1": 6, "A2": 20, "B2": 0.123456}.items():
        excel.sheet(1).set_value(address, value)
    cell = excel.evaluate('Array(Range("A1"))')[0]

    class Calculating(type(excel.application)):
        @member
        def ThisCell(self):
            return cell

    excel.application.__class__ = Calculating
    return excel


def test_every_module_of_the_addin_parses():
    excel, modules = ExcelApplication(), addin_modules(Path("python"))
    excel.add_workbook()
    for name, source in modules.items():
        parsed = excel.add_module(source.replace("WithEvents ", ""), name=name).parsed  # A word it lacks.
        assert len(parsed.procedures) == source.count("End Sub") + source.count("End Function")


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ('XLSOLVER_TOTAL_PRICE(5, Range("A1:B1"), Range("A2:B2"))', 100),
        ('XLSOLVER_TOTAL_PRICE(7, Range("A1:B1"), Range("A2:B2"), "incremental")', 120.123456),
        ('XLSOLVER_UNIT_PRICE(Range("B1"), Range("A1"), Range("B2"))', 0.123456),
        ("XLSOLVER_EXPECTED(Array(10, 20, 50))", 25),
    ],
)
def test_functions_pass_ranges_constants_and_omitted_arguments(excel, call, expected):
    excel.add_module('Sub Dress()\nRange("B2").NumberFormat = "$#,##0.00"\nEnd Sub', name="Dressing")
    excel.run("Dress")
    assert excel.evaluate(call) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("call", "number"),
    [
        ('XLSOLVER_TOTAL_PRICE("tbd", 0, 1)', 2015),
        ("XLSOLVER_TOTAL_PRICE(True, 0, 1)", 2015),
        ("XLSOLVER_TOTAL_PRICE(Array(1, 2), 0, 1)", 2015),
        ('XLSOLVER_EXPECTED(Range("A1:B2"))', 2015),
        ("XLSOLVER_TOTAL_PRICE(-1, 0, 1)", 2036),
        ("XLSOLVER_TOTAL_PRICE(CVErr(2007), 0, 1)", 2007),
    ],
)
def test_errors_are_real_errors(excel, call, number):
    assert excel.evaluate(call).number == number


def test_only_text_that_vba_cannot_read_starts_python(excel):
    assert (excel.evaluate('XLSOLVER_TOTAL_PRICE("2,5", 0, 4)'), excel.run("StartsTried")) == (10, 0)
    assert (excel.evaluate('XLSOLVER_TOTAL_PRICE(2, 0, "$1,200.50")'), excel.run("StartsTried")) == (2401, 1)


def test_a_blocked_server_is_tried_once_and_the_functions_go_on_without_it(excel):
    excel.run("UseServer", NOTHING)
    assert [excel.evaluate("XLSOLVER_STATUS()") for _ in range(3)] == ["not solved: click Solve"] * 3
    assert excel.evaluate("XLSOLVER_EXPECTED(Array(10, 20, 50))") == 25
    assert excel.run("StartsTried") == 1


def test_on_windows_the_shell_keeps_pythons_errors_and_marks_its_end(excel):
    """With /s, cmd.exe drops the first and the last quote, and takes what lies between others as it is."""
    assert excel.run("WindowsCommand", "main('00e9')", r"\job").endswith(
        r""" /d /v:off /s /c ""C:\R&D (1)\python.exe" -P -c "main('00e9')" 2>"%TEMP%\job\log" """
        r"""& type nul >"%TEMP%\job\ended"" """.rstrip()
    )


def test_a_plan_function_asks_about_its_own_workbook_not_the_active_one(excel, monkeypatch):
    own = excel.workbook
    excel.add_workbook()
    monkeypatch.setattr(functions, "from_excel", lambda question, arguments, book, cell: (book is own) * cell)
    assert excel.evaluate("XLSOLVER_COST()") == "Sheet1!$A$1"


def test_without_the_addin_a_button_says_how_to_get_it(excel):
    excel.add_module((vba_folder() / "workbook" / "Buttons.bas").read_text())
    excel.run("SolveButton")
    (dialog,) = excel.dialogs
    assert '"xlsolver install"' in dialog[1]


def test_excels_tables_are_listed_with_their_totals(excel):
    adding = """Sub AddIt()
        Worksheets(1).ListObjects.Add(xlSrcRange, Range("A1:B2"), , xlYes).Name = "Prices"
        Worksheets(1).ListObjects(1).ShowTotals = True
    End Sub"""
    excel.add_module(adding, name="Adding")
    excel.add_module(addin_modules(Path("python"))["UserContent"])
    excel.run("AddIt")
    outline = excel.evaluate('XlsolverAsk("outline", ActiveWorkbook.Name, "", "", 0)')
    assert "\ntable\tPrices\tSheet1\t$A$1:$B$3\t1\n" in outline
