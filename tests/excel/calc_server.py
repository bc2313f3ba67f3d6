"""Runs under the Python that has `uno`, and serves one LibreOffice to calc_engine.py.

Wherever it can, it goes through LibreOffice's own copy of Excel's object model.
"""

import datetime
import os
import queue
import re
import subprocess
import sys
import threading
import time
import traceback
from multiprocessing.connection import Listener
from pathlib import Path

import uno
import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.beans import PropertyValue

ALWAYS_RUN_MACROS = 4
ERROR_RESULTS = 4
ERRORS = {532: "#DIV/0!", 32767: "#N/A", 525: "#NAME?", 503: "#NUM!", 524: "#REF!"}
DAY_ZERO = datetime.datetime(1899, 12, 30)
FUNCTION_MODULES = (
    "Functions",
    "CellValues",
    "Arithmetic",
    "LastSolve",
    "FunctionServer",
    "Installed",
    "Survey",
)
# Python cannot hold LibreOffice's Application and Workbook objects, so Basic reaches them for us.
HOST = """Option VBASupport 1
Function HostRange(book, sheet, address)
    Set HostRange = Application.Workbooks(book).Worksheets(sheet).Range(address)
End Function
Function HostNames(book)
    Set HostNames = Application.Workbooks(book).Names
End Function
Function HostActiveBook()
    HostActiveBook = Application.ActiveWorkbook.Name
End Function
Sub HostActivate(book)
    Application.Workbooks(book).Activate
End Sub
Function HostGet(setting)
    HostGet = CallByName(Application, setting, 2)
End Function
Sub HostSet(setting, value)
    CallByName Application, setting, 4, value
End Sub
"""


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def plain(value):
    if getattr(value, "typeName", "").endswith("oleautomation.Date"):
        return DAY_ZERO + datetime.timedelta(value.Value)
    return value


class Calc:
    def __init__(self, context):
        self.desktop = context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
        self.documents, self.scripts, self.calls = {}, {}, []

    def open(self, path):
        options = properties(MacroExecutionMode=ALWAYS_RUN_MACROS, FilterName="Calc MS Excel 2007 VBA XML")
        document = self.desktop.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, options)
        name = Path(path).name
        self.documents[name] = document
        if name.endswith(".xlam"):
            document.BasicLibraries.getByName("VBAProject").insertByName("TestHost", HOST)

    def pid(self):
        return os.getpid()

    def books(self):
        """With those that a macro has opened."""
        for document in self.desktop.Components:
            if document not in self.documents.values():
                self.documents[document.Title] = document
        return list(self.documents)

    def path(self, book):
        return uno.fileUrlToSystemPath(self.documents[book].URL)

    def lend_functions(self, book):
        """A formula in LibreOffice finds no function in another file, so the workbook gets a copy."""
        ours, theirs = (self.documents[name].BasicLibraries["VBAProject"] for name in ("xlsolver.xlam", book))
        for module in FUNCTION_MODULES:
            theirs.insertByName(module, ours[module])

    def take_calls(self):
        """Those since it was last asked."""
        calls, self.calls = self.calls, []
        return calls

    def close(self, book):
        # A timer that sets the status bar crashes LibreOffice if the current document has no window.
        self.host("Activate", "xlsolver.xlam")
        self.scripts.clear()
        self.documents.pop(book).close(True)

    def save(self, book, path):
        self.documents[book].storeToURL(Path(path).as_uri(), properties(FilterName="Calc MS Excel 2007 XML"))

    def run(self, macro, arguments):
        if macro not in self.scripts:
            self.scripts[macro] = self.script(*macro.rsplit("!", 1))
        return self.scripts[macro].invoke(tuple(arguments), (), ())[0]

    def script(self, book, name):
        document = self.documents[book.strip("'").replace("''", "'")]
        library = document.BasicLibraries.getByName("VBAProject")
        (module,) = (m for m in library.ElementNames if re.search(rf"(Sub|Function) {name}\(", library[m]))
        return script(document, module, name)

    def uncompiled(self, book):
        """LibreOffice says nothing of an error in a module's text. It loses the procedures after it."""
        library, lost = self.documents[book].BasicLibraries["VBAProject"], []
        for module in library.ElementNames:
            for name in re.findall(
                r"^(?:Public|Private) (?:Sub|Function) (\w+)", library[module], re.MULTILINE
            ):
                try:
                    script(self.documents[book], module, name)
                except Exception:
                    lost.append(f"{module}.{name}")
        return lost

    def host(self, procedure, *arguments):
        return self.run(f"xlsolver.xlam!Host{procedure}", arguments)

    def get(self, setting):
        return self.host("Get", setting)

    def set(self, setting, value):
        self.host("Set", setting, value)

    def sheets(self, book):
        return list(self.documents[book].Sheets.ElementNames)

    def names(self, book):
        names = self.host("Names", book)
        return {name.Name: name.RefersTo for name in (names.Item(i + 1, None) for i in range(names.Count))}

    def used(self, book, sheet):
        cursor = self.documents[book].Sheets[sheet].createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return corners(cursor.RangeAddress)

    def native(self, book, sheet, address):
        return self.documents[book].Sheets[sheet].getCellRangeByName(address)

    def range(self, book, sheet, address):
        return self.host("Range", book, sheet, address)

    def values(self, *place):
        cells = self.native(*place)
        read = self.range(*place).Value
        rows = [list(map(plain, row)) for row in getattr(read, "Array", [[read]])]
        top, left, _, _ = corners(cells.RangeAddress)
        for cell in cells.queryFormulaCells(ERROR_RESULTS).Cells:
            at = cell.CellAddress
            rows[at.Row + 1 - top][at.Column + 1 - left] = {"error": ERRORS.get(cell.getError(), "#VALUE!")}
        return rows

    def write(self, book, sheet, address, value):
        typed = uno.Any("[][]any", tuple(map(tuple, value))) if isinstance(value, list) else value
        self.range(book, sheet, address).Value = typed

    def formulas(self, *place):
        """LibreOffice writes $Prices.C2 for Excel's Prices!C2."""
        sheet = re.compile(r"\$('(?:[^']|'')+'|\w+)\.")
        return [[sheet.sub(r"\1!", text) for text in row] for row in self.native(*place).FormulaArray]

    def set_formula(self, book, sheet, address, formula):
        self.range(book, sheet, address).Formula = formula

    def charts(self, book, sheet):
        return list(self.documents[book].Sheets[sheet].Charts.ElementNames)

    def number_format(self, book, sheet, address):
        codes = self.documents[book].NumberFormats
        areas = self.native(book, sheet, address).UniqueCellFormatRanges
        found = {codes.getByKey(area.NumberFormat).FormatString for area in areas}
        return found.pop() if len(found) == 1 else None


def script(document, module, name):
    address = f"vnd.sun.star.script:VBAProject.{module}.{name}?language=Basic&location=document"
    return document.getScriptProvider().getScript(address)


def corners(area):
    """First row, first column, last row and last column, counted from 1."""
    return area.StartRow + 1, area.StartColumn + 1, area.EndRow + 1, area.EndColumn + 1


class Errand(unohelper.Base, XCallback):
    """A call made on LibreOffice's main thread. From any other, opening and closing windows can crash it."""

    def __init__(self, work, arguments):
        self.work, self.arguments, self.reply = work, arguments, queue.Queue()

    def notify(self, _):
        try:
            self.reply.put((True, self.work(*self.arguments)))
        except Exception:
            self.reply.put((False, traceback.format_exc()))


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(1200):
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except Exception:
            time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


def serve(listener, context):
    calc = Calc(context)
    main_thread = context.ServiceManager.createInstance("com.sun.star.awt.AsyncCallback")
    while True:
        with listener.accept() as connection:
            try:
                command, arguments = connection.recv()
                calc.calls.append(arguments[0] if command == "run" else command)
                errand = Errand(getattr(calc, command), arguments)
                main_thread.addCallback(errand, None)
                connection.send(errand.reply.get())
            except (EOFError, OSError):
                pass  # Some tests end a worker in the middle of a call.


def main(soffice, folder, address):
    pipe = f"xlsolver{os.getpid()}"
    profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"]
    office = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=sys.stderr)
    threading.Thread(target=serve, args=(Listener(address, backlog=8), connect(pipe)), daemon=True).start()
    print("ready", flush=True)
    office.wait()


if __name__ == "__main__":
    main(*sys.argv[1:])
