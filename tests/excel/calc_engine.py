"""An xlwings engine for a running LibreOffice, which behaves as Excel is reported to.

- Values come in the shapes that COM gives them.
- Number formats and broken references come in German, as they do over COM (pywin32 2663; xlwings 1830, 1925).
- A macro's argument may have 255 characters, and its answer is cut short. Excel for Mac's limits are unknown.
- While `rejecting`, one call in ten fails as if a macro were running. A rejected look-up by name gives an
  object that never works (xlwings 1359).
"""

import os
import random
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from multiprocessing.connection import Client
from pathlib import Path

import xlwings
from openpyxl.utils import get_column_letter, range_boundaries
from xlwings import base_classes

ADDRESS, LENIENT = "XLSOLVER_TEST_CALC", "XLSOLVER_TEST_LENIENT"
COM_ERRORS = {
    "#DIV/0!": -2146826281,
    "#N/A": -2146826246,
    "#NAME?": -2146826259,
    "#NUM!": -2146826252,
    "#REF!": -2146826265,
    "#VALUE!": -2146826273,
}
CALCULATION = {"automatic": -4105, "manual": -4135}
LONGEST_ARGUMENT, LONGEST_ANSWER = 255, 1000
_GERMAN = str.maketrans("dyDY.,", "TJTJ,.")
_chances = []


class RejectedError(Exception):
    def __init__(self):
        super().__init__(-2147418111, "Call was rejected by callee.")


@contextmanager
def rejecting():
    _chances.append(random.Random(0))
    try:
        yield
    finally:
        _chances.pop()


def is_rejected():
    return bool(_chances) and _chances[-1].random() < 0.1


def is_lenient():
    """For counting the calls that a click needs."""
    return LENIENT in os.environ


def call(command, *arguments):
    if is_rejected():
        raise RejectedError
    with Client(os.environ[ADDRESS]) as connection:
        connection.send((command, arguments))
        succeeded, reply = connection.recv()
    if not succeeded:
        raise RuntimeError(reply)
    return reply


@cache
def server_pid():
    return call("pid")


def activate():
    """Under Excel's name, which is the one that xlwings' converters look for."""
    if "excel" not in xlwings.engines.engines_by_name:
        xlwings.engines.add(xlwings.Engine(impl=Engine()))
        xlwings.engines["excel"].activate()


def activate_in_worker():
    activate()
    if not is_lenient():
        _chances.append(random.Random(0))


class Engine:
    name = "excel"
    type = "desktop"

    @property
    def apps(self):
        return Apps()

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value

    @staticmethod
    def clean_value_data(rows, datetime_builder, empty_as, number_builder, err_to_str):
        errors = {code: text if err_to_str else None for text, code in COM_ERRORS.items()}

        def clean(value):
            if value in ("", None):
                return empty_as
            return errors.get(value, value) if isinstance(value, int) else value

        return [list(map(clean, row)) for row in rows]


class Apps(base_classes.Apps):
    def keys(self):
        return [App().pid]

    def __iter__(self):
        return iter([App()])

    def __len__(self):
        return 1

    def __getitem__(self, pid):
        return App()


def setting(name):
    return property(lambda app: call("get", name), lambda app, value: call("set", name, value))


class App(base_classes.App):
    engine = Engine()
    screen_updating = setting("ScreenUpdating")
    enable_events = setting("EnableEvents")
    interactive = setting("Interactive")
    display_alerts = setting("DisplayAlerts")

    @property
    def pid(self):
        return server_pid()

    @property
    def calculation(self):
        return next(mode for mode, number in CALCULATION.items() if number == call("get", "Calculation"))

    @calculation.setter
    def calculation(self, mode):
        call("set", "Calculation", CALCULATION[mode])

    def activate(self, steal_focus):
        pass

    @property
    def books(self):
        return Books()

    def run(self, macro, args):
        if any(len(str(argument)) > LONGEST_ARGUMENT for argument in args):
            raise RuntimeError("Parameter error. (-50)")
        reply = call("run", macro, args)
        return reply[:LONGEST_ANSWER] if macro.endswith("XlsolverAsk") and not is_lenient() else reply


class Listed:
    """A collection whose members are found by name, or by position counted from 1."""

    def __len__(self):
        return len(self.members())

    def __iter__(self):
        return iter(self.members())

    def __contains__(self, name):
        return any(member.name == name for member in self)

    def __call__(self, key):
        if is_rejected():
            return None
        members = self.members()
        return members[key - 1] if isinstance(key, int) else {one.name: one for one in members}[key]


class Books(Listed):
    app = App()

    def members(self):
        return [Book(name) for name in call("books")]

    @property
    def active(self):
        return Book(call("host", "ActiveBook"))

    def open(self, path, *_):
        call("open", path)
        return Book(Path(path).name)


@dataclass
class Book:
    name: str
    app = App()

    @property
    def sheets(self):
        return Sheets(self)

    @property
    def names(self):
        return Names(self)

    @property
    def fullname(self):
        return call("path", self.name)

    def activate(self):
        call("host", "Activate", self.name)

    def save(self, path, password=None):
        call("save", self.name, path)

    def close(self):
        call("close", self.name)


@dataclass
class Sheets(Listed):
    book: Book

    def members(self):
        return [Sheet(self.book, name) for name in call("sheets", self.book.name)]


@dataclass
class Names(Listed):
    book: Book

    def members(self):
        names = call("names", self.book.name)
        return [Name(self.book, name, text.replace("#REF!", "#BEZUG!")) for name, text in names.items()]

    def snapshot(self):
        return [(name.name, name) for name in self]

    def contains(self, name):
        return name in self


@dataclass
class Name:
    book: Book
    name: str
    refers_to: str


@dataclass
class Sheet:
    book: Book
    name: str

    def range(self, first, last=None):
        if isinstance(first, str):
            left, top, right, bottom = range_boundaries(first.replace("$", ""))
            return Range(self, top, left, bottom, right)
        if isinstance(first, Range):
            return Range(self, first.row, first.column, last.bottom, last.right)
        return Range(self, *first, *(last or first))

    @property
    def used_range(self):
        return Range(self, *call("used", self.book.name, self.name))

    @property
    def charts(self):
        return Charts(self)


@dataclass
class Range:
    sheet: Sheet
    row: int
    column: int
    bottom: int
    right: int
    api = True
    max_cells_per_read = max_cells_per_write = None

    def __call__(self, row, column):
        return self.sheet.range((self.row + row - 1, self.column + column - 1))

    @property
    def shape(self):
        return self.bottom - self.row + 1, self.right - self.column + 1

    @property
    def address(self):
        first = f"${get_column_letter(self.column)}${self.row}"
        return first if self.shape == (1, 1) else f"{first}:${get_column_letter(self.right)}${self.bottom}"

    def ask(self, command, *arguments):
        return call(command, self.sheet.book.name, self.sheet.name, self.address, *arguments)

    def shaped(self, rows):
        return rows[0][0] if self.shape == (1, 1) else tuple(map(tuple, rows))

    @property
    def raw_value(self):
        rows = self.ask("values")
        return self.shaped(
            [[COM_ERRORS[v["error"]] if isinstance(v, dict) else v for v in row] for row in rows]
        )

    @raw_value.setter
    def raw_value(self, value):
        self.ask("write", value)

    formula = property(
        lambda cells: cells.ask("formulas"), lambda cells, text: cells.ask("set_formula", text)
    )

    @property
    def number_format(self):
        return self.ask("number_format").translate(_GERMAN).replace("General", "Standard")


@dataclass
class Charts(Listed):
    parent: Sheet

    def members(self):
        return call("charts", self.parent.book.name, self.parent.name)
