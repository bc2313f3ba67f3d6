"""The self-test: a real Solve through the button in a new Excel, held against an offline run."""

import io
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import date
from functools import cached_property
from math import isclose
from pathlib import Path
from typing import Any

import openpyxl
import psutil
import xlwings

from xlsolver.api.functions import solve
from xlsolver.excel import host, specimen
from xlsolver.excel.building import ADDIN, add_buttons
from xlsolver.excel.host import patiently, run_macro
from xlsolver.excel.plans import PAUSE_SECONDS
from xlsolver.excel.source import LiveCells
from xlsolver.excel.values import as_cell
from xlsolver.workbook.cells import Area, Place
from xlsolver.workbook.layout import quoted
from xlsolver.workbook.ownership import PRIVATE, PUBLIC

_PATIENCE_SECONDS = 180
_REFERENCE = re.compile(r"\$[A-Z]+\$\d+(?::\$[A-Z]+\$\d+)?")


@contextmanager
def in_new_excel(program: Path) -> Iterator["SelfTest"]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        earlier = psutil.pids()
        app = _start(program, Path(folder))
        process = None if app.pid in earlier else psutil.Process(app.pid)
        try:
            yield SelfTest(app, Path(folder))
        finally:
            _end(app, process, {"first.xlsx", "doctor.xlsm"})


def _start(program: Path, folder: Path) -> xlwings.App:
    """As a user would: an Excel for Windows that is started over COM leaves its startup folder alone."""
    if sys.platform == "darwin":
        return xlwings.App(add_book=False)
    # xlwings finds an Excel by a workbook's window, which the start screen lacks. /x makes a new process.
    (first := folder / "first.xlsx").write_bytes(specimen.specimen())
    process, deadline = subprocess.Popen([program, "/x", first]), time.monotonic() + _PATIENCE_SECONDS
    while process.pid not in patiently(xlwings.apps.keys):
        if process.poll() is not None or time.monotonic() > deadline:
            raise RuntimeError("Excel did not come to show a workbook")
        time.sleep(0.5)
    return patiently(lambda: xlwings.apps[process.pid])


def _end(app: xlwings.App, process: psutil.Process | None, ours: set[str]) -> None:
    """An Excel stays if we did not start it, or if the user has opened a workbook in it meanwhile."""

    def close_ours() -> list[str]:
        for book in [book for book in app.books if book.name in ours]:
            book.close()
        return [book.name for book in app.books if not book.name.upper().startswith("PERSONAL")]

    with suppress(host.ExcelError):
        if not patiently(close_ours) and process:
            patiently(app.quit)
            if psutil.wait_procs([process], timeout=10)[1]:
                process.kill()


class SelfTest:
    """Each check says what it found, or raises an error that says what is wrong."""

    def __init__(self, app: xlwings.App, folder: Path) -> None:
        self._app, self._folder = app, folder

    def facts(self) -> dict[str, str]:
        return {record[0]: record[1] for record in host.ask(self._app, "program", ADDIN)}

    def startup(self, addin: Path) -> str:
        try:
            # Asked first, because running a macro would open any file of that name in the current folder.
            loaded = patiently(lambda: self._app.books[ADDIN].fullname)
        except host.ExcelError:
            looks_in = patiently(lambda: self._app.startup_path)
            raise RuntimeError(f"Excel did not load {addin}; its startup folder is {looks_in}") from None
        if not Path(loaded).samefile(addin):
            raise RuntimeError(f"Excel loaded {loaded}, not {addin}")
        run_macro(self._app, "XlsolverQuiet", True)
        return "Excel loads the add-in and runs its macros"

    def versions(self) -> str:
        return ", ".join(
            f"{fact} {text}" for fact, text in self.facts().items() if fact not in ("ribbon", "server")
        )

    def ribbon(self) -> str:
        if not self.facts().get("ribbon"):
            raise RuntimeError("Excel did not load the xlsolver tab")
        return "Excel loads the xlsolver tab"

    def solve(self) -> str:
        press(self._book, "SolveButton")
        message = outcome(self._app)
        if not message.startswith(f"Expected total cost {specimen.COST:.2f}."):
            raise RuntimeError(message)
        return message

    def cells(self) -> str:
        live = self._live()
        sheets = {sheet.title: sheet for sheet in self._offline if sheet.title != "Start"}
        wanted = {
            str(Place(title, cell.row, cell.column)): cell.value
            for title, sheet in sheets.items()
            for row in sheet
            for cell in row
            if cell.value not in (None, "")
        }
        found = {
            str(Place(title, row, column)): value
            for title in live.sheets()
            if title != "Start"
            for row, values in live.values(Area(title)).items()
            for column, value in values.items()
        }
        return _compared(found, wanted, "cells")

    def names(self) -> str:
        def ours(names: Mapping[str, str]) -> dict[str, str]:
            plain = {name: text.lstrip("=").replace("'", "") for name, text in names.items()}
            return {name: text for name, text in plain.items() if name.startswith((PRIVATE, *PUBLIC))}

        found = {name.name: name.refers_to for name in self._live().defined_names()}
        wanted = {name: defined.attr_text for name, defined in self._offline.defined_names.items()}
        return _compared(ours(found), ours(wanted), "names")

    def charts(self) -> str:
        """By their titles, and by the cells of each series' name, categories and values."""
        found = {
            f"{sheet} {name}": [title, *_REFERENCE.findall(series)]
            for sheet, name, title, series in self._live().ask("charts")
        }
        wanted = {
            f"{sheet.title} {PRIVATE}chart_{number}": _described(chart)
            for sheet in self._offline
            for number, chart in enumerate(sheet._charts, 1)
        }
        return _compared(found, wanted, "charts")

    def functions(self) -> str:
        return _compared(
            {formula: self._value_of(formula) for formula in specimen.FORMULAS},
            specimen.FORMULAS,
            "functions",
        )

    def formula_solves(self) -> str:
        self._set(*specimen.PRICE_CELL, "value", specimen.DEARER_PRICE)
        # Any sooner, the new formula would count as part of the last calculation.
        time.sleep(2 * PAUSE_SECONDS)
        if (cost := self._value_of("XLSOLVER_COST()")) != specimen.DEARER_COST:
            raise RuntimeError(
                f"after a price rose, XLSOLVER_COST gave {cost} in place of {specimen.DEARER_COST}"
            )
        return "XLSOLVER_COST follows a changed price"

    @cached_property
    def _book(self) -> xlwings.Book:
        (path := self._folder / "doctor.xlsm").write_bytes(add_buttons(specimen.specimen()))
        return patiently(lambda: self._app.books.open(path))

    @cached_property
    def _offline(self) -> Any:
        (path := self._folder / "offline.xlsx").write_bytes(specimen.specimen())
        solve(path, output=path)
        return openpyxl.load_workbook(io.BytesIO(path.read_bytes()), data_only=True)

    def _live(self) -> LiveCells:
        return LiveCells(self._app, patiently(lambda: self._book.name))

    def _set(self, sheet: str, address: str, member: str, content: object) -> None:
        patiently(lambda: setattr(self._book.sheets[sheet].range(address), member, content))

    def _value_of(self, formula: str) -> object:
        """The add-in enters it, since from outside a formula may have to be in the user's language."""
        if refusal := run_macro(self._app, "XlsolverEnter", self._live().name, "Start", "A3", f"={formula}"):
            return refusal
        return self._live().values(Area("Start", 3, 1, 3, 1)).get(3, {}).get(1)


def press(book: xlwings.Book, button: str) -> None:
    """`Book.macro` cannot name a workbook that has an apostrophe in its name."""
    patiently(lambda: book.app.macro(f"{quoted(book.name)}!{button}")())


def outcome(app: xlwings.App) -> str:
    """Waits for the running job's last message."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not (message := run_macro(app, "XlsolverOutcome")):
        if time.monotonic() > deadline:
            raise TimeoutError(f"the click got no further than: {run_macro(app, 'XlsolverShown')}")
        time.sleep(0.2)
    return message


def _described(chart: Any) -> list[str]:
    title = "".join(run.t for line in chart.title.tx.rich.p for run in line.r) if chart.title else ""
    sources = ((one.tx.strRef, one.cat.strRef or one.cat.numRef, one.val.numRef) for one in chart.series)
    return [title, *(_REFERENCE.findall(source.f)[0] for three in sources for source in three)]


def _compared(found: Mapping[str, object], wanted: Mapping[str, object], things: str) -> str:
    wrong = [key for key in {**wanted, **found} if not _alike(found.get(key), wanted.get(key))]
    if wrong:
        shown = "; ".join(
            f"{key} is {found.get(key)!r:.80}, not {wanted.get(key)!r:.80}" for key in wrong[:3]
        )
        raise RuntimeError(f"{len(wrong)} of {len(wanted)} {things} differ: {shown}")
    return f"all {len(wanted)} {things} are as they should be"


def _alike(one: object, other: object) -> bool:
    if isinstance(one, int | float) and isinstance(other, int | float):
        return isclose(one, other, rel_tol=1e-9, abs_tol=1e-9)
    return one == (as_cell(other) if isinstance(other, date) else other)
