"""A workbook that starts one period later: all of the old one, and a sheet that says what has happened."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from xlsolver.workbook import ownership, record
from xlsolver.workbook.cells import Cells
from xlsolver.workbook.cycle import to_do
from xlsolver.workbook.cycle.carrying import carried_rows
from xlsolver.workbook.cycle.naming import when
from xlsolver.workbook.cycle.rolled_sheet import rolled_sheet
from xlsolver.workbook.cycle.solved import doubts, inputs_as_solved, solved_plan, why_provisional
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.layout import Layout, Sheet
from xlsolver.workbook.reading import Inputs, read_file
from xlsolver.workbook.reading.sources.xlsx import open_workbook
from xlsolver.workbook.record import Record, record_sheet
from xlsolver.workbook.report import messages, notice
from xlsolver.workbook.schema import rolled
from xlsolver.workbook.schema.needs import DEMAND
from xlsolver.workbook.writing import open_destination, with_layout
from xlsolver.workbook.writing.retouching import handed_over, retouched

_WATCHES = (notice.PLAN, notice.COMPARISON, notice.FORECAST)


class NextPeriod(NamedTuple):
    content: bytes
    periods: tuple[str, ...]
    to_do: tuple[Message, ...]


def next_period(source: Path, keep_end: bool) -> NextPeriod:
    """The source is only read. With `keep_end` no period is added, so the plan gets one shorter."""
    content = open_destination(source).workbook
    with open_workbook(source) as cells:
        inputs = inputs_as_solved(cells)
        plan = solved_plan(cells, inputs)
        count = _period_count(inputs, plan, keep_end)
        cautions = [*doubts(cells, inputs, plan, 0), *to_do.left_behind(inputs, plan)]
        cautions += filter(None, [why_provisional(plan, inputs.questionnaire)])
        past, *periods = inputs.cycle.horizon.labels(count + 1)
        sheet = rolled_sheet(carried_rows(inputs, plan, count, keep_end), past, periods[0])
        layout = _layout(cells, sheet, plan)
    content, kept = handed_over(content, rolled.SHEET)
    if kept:
        cause = "This sheet holds formulas of yours, so it was kept. It is no longer read."
        cautions.append(
            Message(cause, "Copy those that you need to the new one, then delete it.", kept, "A1")
        )
    content = with_layout(content, layout)
    listed = (*_read_back(content, source.suffix, inputs), *cautions)
    content = with_layout(content, Layout([to_do.to_do_sheet(listed, when(periods[0]))]))
    notices = {watch.name("stamp"): watch.earlier for watch in _WATCHES}
    return NextPeriod(retouched(content, messages.TO_DO, notices), tuple(periods), listed)


def _period_count(inputs: Inputs, plan: Record, keep_end: bool) -> int:
    """A buyer who has already typed the next period in does not want another."""
    periods = inputs.task.problem.periods
    if periods[0] != plan.periods[0]:
        cause = f"The plan starts in {when(plan.periods[0])}, but the inputs now start in {when(periods[0])}."
        raise InputError([Message(cause, "Solve again, or undo that change.")])
    if keep_end and len(periods) == 1:
        raise InputError(
            [Message(f"The plan ends with {when(periods[0])}.", "To go on, let a period be added.")]
        )
    return len(periods) - (keep_end or len(periods) > len(plan.periods))


def _layout(cells: Cells, sheet: Sheet, plan: Record) -> Layout:
    """The old results stay, since the buyer's formulas may refer to them. They say that they are old."""
    sheets, names = cells.sheets(), cells.defined_names()
    ended = [watch.ended() for watch in _WATCHES if ownership.sheet_with(watch.key, sheets, names)]
    unused = {table.name for table in rolled.ROLLED_TABLES}.difference(sheet.names)
    return Layout(
        [sheet, record_sheet(record.LAST_PLAN, plan), *ended],
        retired=[record.PLAN, messages.KEY],
        released=[name.name for name in names if name.name in unused],
    )


def _read_back(content: bytes, suffix: str, old: Inputs) -> Iterator[Message]:
    """What a Check of the new workbook says, and what it cannot know without the old one."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "rolled").with_suffix(suffix)
        path.write_bytes(content)
        try:
            new = read_file(path)
        except InputError as error:
            yield from error.problems
            return
    to_fill = {
        area.sheet for name, area in new.ranges.items() if name.startswith((rolled.SHEET, DEMAND.name))
    }
    yield from (warning for warning in new.warnings if warning.sheet in to_fill)
    yield from to_do.forecast_anew(old.task.problem, new.task)
    yield from to_do.run_out(old, new.task.problem)
    yield from (warning for warning in new.warnings if warning.sheet not in to_fill)
    yield from to_do.altered(old.task.problem, new.task.problem)
