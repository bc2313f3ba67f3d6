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

# LibreOffice's copy of Excel's object model has no ListObjects, and its SaveCopyAs always writes an .xls.
IN_CALC = {
    "RecordTables sheet\r": "TestTables book.Name, sheet.Name\r",
    "book.SaveCopyAs subject": "TestSaveCopy book.Name, subject",
}
CALC_HOOKS = """Private Function DocumentOf(ByVal bookName As String)
    Dim document
    For Each document In StarDesktop.Components
        If document.Title = bookName Then Set DocumentOf = document
    Next
End Function
Public Sub TestTables(ByVal bookName As String, ByVal sheetName As String)
    Dim document, table, cells
    Set document = DocumentOf(bookName)
    For Each table In document.DatabaseRanges
        cells = table.ReferredCells
        If cells.Spreadsheet.Name = sheetName Then Record Array("table", table.Name, sheetName, _
            Mid(cells.AbsoluteName, InStrRev(cells.AbsoluteName, ".") + 1), "")
    Next
End Sub
Public Sub TestSaveCopy(ByVal bookName As String, ByVal path As String)
    Dim document, kind As New com.sun.star.beans.PropertyValue
    kind.Name = "FilterName"
    kind.Value = IIf(Right(path, 1) = "m", "Calc MS Excel 2007 VBA XML", "Calc MS Excel 2007 XML")
    Set document = DocumentOf(bookName)
    document.storeToURL ConvertToURL(path), Array(kind)
End Sub
"""


def build_addin(path, stand_in=None):
    """In LibreOffice it starts a stand-in for Python."""
    modules = building.addin_modules(stand_in or Path(sys.executable))
    changes = {call: f'TestCall "{word}"\r\n{call}' for word, call in CALLS.items()}
    for call, changed in (changes | (IN_CALC if stand_in else {})).items():
        (name,) = (name for name, text in modules.items() if call in text)
        modules[name] = modules[name].replace(call, changed)
    modules["TestHooks"] = (HOOKS + (CALC_HOOKS if stand_in else "")).replace("\n", "\r\n")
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
