"""The stand-in's process: the members that pyOpenVBA's Excel lacks, the ribbon, and the idle loop."""

import os
import re
import traceback
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import pythoncom
import win32event
from lxml import etree
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.apps.excel import _model as model
from pyopenvba.apps.excel._io import load_workbook, save_workbook
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import MemberSpec, VBAObject
from pyopenvba.interpreter._runtime import Collection

from tests.windows.stand_in import com, language

ADDIN = Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", "xlsolver.xlam")
OUR_FUNCTION = re.compile(r"(XLSOLVER_\w+)\(([^()]*)\)")
ARGUMENT = re.compile(r'(?:"[^"]*"|\{[^}]*\}|[^,])+')
EARLY = timedelta(seconds=0.8)
"""Timers fire this much too soon, which makes a click quicker."""

excel = ExcelApplication()
app = excel.application
timers, state = {}, {"Interactive": True, "ThisCell": vba.NOTHING, "AutomationSecurity": vba.VBAInt(1)}


class Control(VBAObject):
    def __init__(self, tag):
        self._tag = tag

    def vba_get(self, name, args=(), named=None):
        return self._tag


def method(owner, name=None):
    def add(function):
        called = name or function.__name__.title().replace("_", "")

        def call(target, *arguments):
            result = function(target, *arguments)
            return vba.EMPTY if result is None else result

        owner._vba_members[called.lower()] = MemberSpec(called, "method", call, varargs=True)

    return add


def add_property(name, value):
    state[name] = value
    get, put = (lambda _: state[name]), (lambda _, value: state.update({name: value}))
    model.Application._vba_members[name.lower()] = MemberSpec(name, "property", get, put)


def load_macros(path):
    with ExcelFile(path) as file:
        for name, source in file.vba_modules().items():
            if (
                not re.fullmatch(r"ThisWorkbook|Sheet\d*", name)
                and name.lower() not in excel.interpreter.modules
            ):
                excel.add_module(language.runnable(source), name=name)


def ribbon():
    with zipfile.ZipFile(ADDIN) as package:
        return etree.fromstring(package.read("customUI/customUI14.xml"))


@method(model.Application)
def run(_, macro, *arguments):
    holder, _, name = macro.rpartition("!")
    book, caller = app.workbooks_.vba_get("Item", [holder.strip("'").replace("''", "'")]), app._this_workbook
    if book.name != ADDIN.name:
        load_macros(Path(book.path, book.name))
    app._this_workbook = book
    try:
        return excel.interpreter.run(name, list(arguments))
    finally:
        app._this_workbook = caller


@method(model.Application)
def on_time(_, when, macro, latest=None, schedule=True):
    timers.pop(macro, None)
    if schedule:
        timers[macro] = when.to_datetime() - EARLY


@method(model.Application)
def get_open_filename(_, *arguments):
    chosen = language.reply_to("Files", "cancel")
    return False if chosen == "cancel" else com.from_com(tuple(chosen.splitlines()))


@method(model.Application)
def quit(_):
    state["quits"] = True


@method(model.Application)
def stand_in_click(_, button, *replies):
    """A click on the ribbon, and what the user will give in the boxes that follow."""
    language.replies[:], language.boxes[:] = replies, []
    (element,) = ribbon().xpath("//*[@id=$id]", id=button)
    excel.interpreter.run(element.get("onAction"), [Control(element.get("tag", ""))])


@method(model.Application)
def stand_in_boxes(_):
    return "\0".join(language.boxes)


@method(model.Workbook)
def save_copy_as(book, path):
    save_workbook(book, Path(path))


@method(model.Worksheet)
def pivot_tables(_):
    return Collection()


@method(model.Workbooks)
def add(books, template):
    book = load_workbook(app, Path(template))
    book.name, book.path = books.next_name(), ""
    books.books.append(book)
    app.activate_book(book)
    return book


def as_constant(value):
    if isinstance(value, tuple):
        return "{" + ";".join(",".join(map(as_constant, row)) for row in value) + "}"
    if isinstance(value, int) and value < com.CELL_ERRORS + 3000:
        return "#N/A" if value == com.CELL_ERRORS + 2042 else "#VALUE!"
    return repr(value) if isinstance(value, int | float) else '"' + str(value or "").replace('"', '""') + '"'


def call_functions_on_entry():
    """The model's formulas cannot call VBA, so each call is replaced by its result."""
    formula = model.Range._vba_members["formula"]
    enter = formula.setter

    def result(call):
        arguments = [app.evaluate_text(text) for text in ARGUMENT.findall(call[2])]
        return as_constant(com.to_com(excel.interpreter.run(call[1], arguments)))

    def put(cell, value):
        state["ThisCell"] = cell
        enter(cell, OUR_FUNCTION.sub(result, value) if isinstance(value, str) else value)

    formula.setter = put


def load_addin():
    """As in Excel, Workbooks gives it by name but does not list it."""
    addin, find = load_workbook(app, ADDIN), model.Workbooks.vba_lookup
    model.Workbooks.vba_lookup = lambda books, key, items: (
        addin if key == ADDIN.name else find(books, key, items)
    )
    app._this_workbook = addin
    load_macros(ADDIN)
    excel.interpreter.run(ribbon().get("onLoad"), [Control("")])


def serve(workbook):
    language.complete()
    call_functions_on_entry()
    facts = {"OperatingSystem": "Windows (64-bit) NT 10.00", "PathSeparator": "\\", "StatusBar": False}
    for name, value in (state | facts | {"StartupPath": str(ADDIN.parent)}).items():
        add_property(name, value)
    excel.open_workbook(workbook)
    load_addin()
    add_property("Hwnd", vba.VBAInt(com.open_windows(app)))
    while "quits" not in state:
        win32event.MsgWaitForMultipleObjects([], False, 200, win32event.QS_ALLINPUT)
        pythoncom.PumpWaitingMessages()
        for macro in [macro for macro, when in timers.items() if when <= datetime.now()]:
            del timers[macro]
            app.vba_get("Run", [macro])


def main(workbook):
    try:
        serve(workbook)
    except BaseException:
        traceback.print_exc()
    os._exit(0)
