"""The add-in as the live tests build it: a test can have Excel refuse one of its calls."""

import sys
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from xlsolver.excel import building
from xlsolver.excel.host import run_macro

# The call that each word stands for.
CALLS = {
    "chart": "Set frame = page.ChartObjects.Add(",
    "filter": "selected.AutoFilter",
    "paper": "paper.Orientation =",
    "formula": "page.Range(fields(1)).Formula =",
    "status": "Application.StatusBar =",
    "timer": "Application.OnTime nextLook, TimerMacro()\r",
}

HOOKS = """Attribute VB_Name = "TestHooks"
Private refusedCalls As String
Public Sub TestRefuse(ByVal words As String)
    refusedCalls = words
End Sub
Public Sub TestCall(ByVal word As String)
    If InStr(refusedCalls, word) > 0 Then Err.Raise 1004, , "no " & word & " today"
End Sub
"""

# LibreOffice's copy of Excel's object model has no ListObjects. It keeps them as database ranges.
CALC_TABLES = """Public Sub TestTables(ByVal bookName As String, ByVal sheetName As String)
    Dim document, table, cells
    For Each document In StarDesktop.Components
        If document.Title = bookName Then
            For Each table In document.DatabaseRanges
                cells = table.ReferredCells
                If cells.Spreadsheet.Name = sheetName Then Record Array("table", table.Name, sheetName, _
                    Mid(cells.AbsoluteName, InStrRev(cells.AbsoluteName, ".") + 1), "")
            Next
        End If
    Next
End Sub
"""


def build_addin(path, stand_in=None):
    """In LibreOffice it starts a stand-in for Python."""
    modules = building.addin_modules(stand_in or Path(sys.executable))
    additions = {call: f'TestCall "{word}"' for word, call in CALLS.items()}
    if stand_in:
        additions["RecordTables sheet\r"] = "TestTables book.Name, sheet.Name"
    for call, addition in additions.items():
        (name,) = (name for name, text in modules.items() if call in text)
        modules[name] = modules[name].replace(call, f"{addition}\r\n{call}")
    modules["TestHooks"] = (HOOKS + (CALC_TABLES if stand_in else "")).replace("\n", "\r\n")
    with patch.object(building, "addin_modules", return_value=modules):
        building.build_addin(path)


@contextmanager
def refusing(app, *words):
    assert set(words) <= set(CALLS)
    run_macro(app, "TestRefuse", " ".join(words))
    try:
        yield
    finally:
        run_macro(app, "TestRefuse", "")
