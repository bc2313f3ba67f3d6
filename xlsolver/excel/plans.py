"""The worksheet functions' plan: the last Solve's while the inputs match it, or else a quick one."""

import re
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import xlwings

from xlsolver.analysis.findings import Findings
from xlsolver.excel.arithmetic import CellError
from xlsolver.excel.figures import RANGES, Figures
from xlsolver.excel.source import LiveCells
from xlsolver.excel.values import Rows, as_cell
from xlsolver.optimize import shortfalls, solving
from xlsolver.optimize.solution import Control, SolverError
from xlsolver.workbook import ownership, report
from xlsolver.workbook.cells import Area, Value
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.layout import Formula, Layout, Link
from xlsolver.workbook.reading import Inputs, read_cells
from xlsolver.workbook.reading.values.addresses import area_at

QUICK_SECONDS = 3.0
PAUSE_SECONDS = 0.5
_PLANS_KEPT = 16


@dataclass
class _Reading:
    areas: Sequence[Area]
    content: object
    figures: Figures | None
    """None where the inputs are bad or the solver failed."""
    askers: set[str] = field(default_factory=set)
    """Those that have asked since the inputs were last looked at."""
    answered: float = 0.0


_readings: dict[str, _Reading] = {}
"""By workbook. Every formula asks on every calculation, so an unchanged book must not be read again."""
_quick_plans: dict[str, Figures] = {}
"""By the inputs' fingerprint, the oldest first."""


def figures_of(app: xlwings.App, book: str, asker: str) -> Figures:
    """The inputs are looked at once in a calculation. A pause, or a formula asking again, ends that."""
    reading = _readings.get(book)
    if reading is None or asker in reading.askers or time.monotonic() > reading.answered + PAUSE_SECONDS:
        cells = LiveCells(app, book)
        if reading is None or reading.content != _content(cells, reading.areas):
            reading = _readings[book] = _read(cells)
        reading.askers.clear()
    reading.askers.add(asker)
    reading.answered = time.monotonic()
    if reading.figures is None:
        raise CellError("#VALUE!")
    return reading.figures


def _content(cells: LiveCells, areas: Sequence[Area]) -> object:
    """Changes whenever these cells do, or a table moves."""
    return cells.outline, [cells.ask("content", area) for area in areas if area.sheet in cells.sheets()]


def _read(cells: LiveCells) -> _Reading:
    try:
        inputs = read_cells(cells)
        figures = _last_solve(cells, inputs) or _quick_plan(inputs)
    except (InputError, SolverError):
        figures = None
    return _Reading(cells.areas_read(), _content(cells, cells.areas_read()), figures)


def _last_solve(cells: LiveCells, inputs: Inputs) -> Figures | None:
    if _result_range(cells, report.FINGERPRINT) != [[inputs.fingerprint]]:
        return None
    ranges = {name: rows for name in RANGES if (rows := _result_range(cells, name))}
    return Figures(inputs.task.problem, ranges)


def _result_range(cells: LiveCells, wanted: str) -> Rows | None:
    """Our name ends in a number where the user already had one like it."""
    ours = cells.our_sheets()
    for name, refers_to, scope in cells.defined_names():
        if scope is None and re.fullmatch(re.escape(wanted) + r"(_\d+)?", name):
            sheet = ownership.sheet_of(refers_to)
            if sheet and sheet in ours and (area := area_at(sheet, refers_to.rpartition("!")[2])):
                grid = cells.values(area)
                columns = range(area.left, area.right + 1)
                return [
                    [grid.get(row, {}).get(c) for c in columns] for row in range(area.top, area.bottom + 1)
                ]
    return None


def _quick_plan(inputs: Inputs) -> Figures:
    if inputs.fingerprint not in _quick_plans:
        problem = inputs.task.problem
        deadline = time.monotonic() + min(problem.settings.time_limit, QUICK_SECONDS)
        solution = shortfalls.solve(problem, Control(deadline, may_pause=False), engine=solving.solve)
        if len(_quick_plans) == _PLANS_KEPT:
            del _quick_plans[next(iter(_quick_plans))]
        _quick_plans[inputs.fingerprint] = Figures(
            problem, _ranges(report.report(inputs, Findings(solution)))
        )
    return _quick_plans[inputs.fingerprint]


def _ranges(layout: Layout) -> dict[str, Rows]:
    """What the result ranges would hold, were this layout drawn."""
    ranges: dict[str, Rows] = {}
    for sheet in layout.sheets:
        values = {
            (row, column): _shown(content)
            for block in sheet.blocks
            for row, column, content in block.cells()
            if not isinstance(content, Link)
        }
        for name, box in sheet.names.items():
            columns = range(box.left, box.right + 1)
            ranges[name] = [[values.get((row, c)) for c in columns] for row in range(box.top, box.bottom + 1)]
    return ranges


def _shown(content: Value | date | Formula | None) -> Value | None:
    if isinstance(content, Formula):
        return content.value
    return as_cell(content) if isinstance(content, date) else content
