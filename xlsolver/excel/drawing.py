"""A layout as the steps that draw it into an open workbook.

The add-in takes them in one go, after Python's last word. So nothing that befalls Python leaves half a plan.
"""

from collections.abc import Collection, Iterator, Mapping
from datetime import date, datetime, timedelta
from itertools import chain, groupby
from operator import itemgetter

from xlwings.constants import HAlign

from xlsolver.excel.charts import charting
from xlsolver.excel.source import LiveCells
from xlsolver.excel.steps import Step, colour
from xlsolver.excel.user_content import holds_users_work, referred_to, result_names
from xlsolver.excel.values import as_cell
from xlsolver.workbook import ownership
from xlsolver.workbook.layout import FONT, ROW_HEIGHT, Box, Content, Formula, Layout, Link, Sheet

_ALIGN = {"left": HAlign.xlHAlignLeft, "center": HAlign.xlHAlignCenter, "right": HAlign.xlHAlignRight}
_LONGEST_TEXT_IN_A_FORMULA = _LONGEST_TEXT_IN_A_BLOCK = 255
_DAY_ZERO = datetime(1899, 12, 30)
_TRIAL_SHEET = "xlsolver trial"
_CLEAR: Step = "clear", ROW_HEIGHT


def steps_of(cells: LiveCells, layout: Layout, front: str = "") -> list[Step]:
    """The sheet with the key `front`, or else the first, is shown. No steps means no change."""
    spared = [title for title in cells.our_sheets() if holds_users_work(cells, title)]
    placement = ownership.place(layout, cells.tabs(), cells.defined_names(), spared)
    if not (placement.sheets or placement.retired):
        return []
    cells.check_writable()
    kept = referred_to(cells, placement.retired.values(), placement.names)
    sheets = {placement.sheets[sheet.key]: sheet for sheet in layout.sheets}
    sheets |= {title: ownership.emptied(key) for key, title in placement.retired.items() if title in kept}
    removed = {title: key for key, title in placement.retired.items() if title not in kept}
    keys = {title: sheet.key for title, sheet in sheets.items()} | removed
    shown = placement.sheets.get(front) or next(iter(placement.sheets.values()), "")
    figures = {title: list(_figures(sheet)) for title, sheet in sheets.items()}
    return [
        ("begin",),
        *(("claim", title, ownership.marker(key)) for title, key in keys.items() if title in cells.tabs()),
        *(("add", title, placement.before.get(title, "")) for title in sheets if title not in cells.tabs()),
        *_trial(figures, cells.tabs()),
        # A name that stayed on emptied cells would give the user's formulas 0, as if it were a result.
        *_naming(dict.fromkeys(result_names(cells, kept), "#REF!") | placement.names, next(iter(keys))),
        *chain.from_iterable([("sheet", title), _CLEAR, *steps] for title, steps in figures.items()),
        *_formatting(sheets),
        *_moving(placement.before, cells.tabs()),
        *_putting_away(sheets, removed),
        *([("stage", "tabs"), ("sheet", shown), ("front",)] if shown else [("back",)]),
    ]


def _trial(figures: Mapping[str, list[Step]], existing: Collection[str]) -> Iterator[Step]:
    """Before old results go, Excel must have taken every new figure once, on a sheet that is thrown away."""
    if any(title in existing for title in figures):
        yield "add", ownership.free_title(_TRIAL_SHEET, {title.casefold() for title in existing}), ""
        for steps in figures.values():
            yield from steps
        yield from (("remove",), ("stage", "figures"))


def _naming(names: Mapping[str, str], ours: str) -> Iterator[Step]:
    """A sheet of ours must be in front: on a user's copy of one, Excel would change the copy's own names."""
    yield from (("sheet", ours), ("front",))
    for name, reference in names.items():
        if reference == "#REF!":
            yield "break", name
        else:
            yield "name", name, f"={reference}", not name.startswith(ownership.PRIVATE)


def _figures(sheet: Sheet) -> Iterator[Step]:
    for block in sheet.blocks:
        if block.rows:
            yield "cells", block.box.address
            yield from (("row", *map(_in_block, row)) for row in block.rows)
        for row, column, content in block.cells():
            if isinstance(content, Formula | Link):
                yield "formula", Box(row, column, row, column).address, _formula(content)
            elif isinstance(content, str) and len(content) > _LONGEST_TEXT_IN_A_BLOCK:
                yield "text", Box(row, column, row, column).address, f"'{content}"


def _in_block(content: Content) -> str | float:
    """Text starts with an apostrophe, and a date with "#". Formulas and long texts come apart."""
    if isinstance(content, str):
        return f"'{content}" if 0 < len(content) <= _LONGEST_TEXT_IN_A_BLOCK else ""
    if isinstance(content, date):
        return f"#{(as_cell(content) - _DAY_ZERO) / timedelta(days=1)}"
    return "" if content is None or isinstance(content, Formula | Link) else content


def _formula(content: Formula | Link) -> str:
    if isinstance(content, Formula):
        return content.text
    parts = content.target, content.text[:_LONGEST_TEXT_IN_A_FORMULA]
    target, text = (part.replace('"', '""') for part in parts)
    return f'=HYPERLINK("#{target}","{text}")'


def _formatting(sheets: Mapping[str, Sheet]) -> Iterator[Step]:
    """A stage's name is the word for it in a warning."""
    for title, sheet in sheets.items():
        yield from (("stage", "formats"), ("sheet", title), *_sizing(sheet), *_painting(sheet))
        if not sheet.hidden:
            yield from (("front",), ("panes", sheet.frozen_rows, sheet.frozen_columns))
            yield "tab", colour(sheet.tab_colour)
        yield from (("choices", cells.address, f"={box.address}") for cells, box in sheet.drop_downs.items())
        if sheet.filter:
            yield from (("stage", "filters"), ("filter", sheet.filter.address))
        yield from (("stage", "charts"), *charting(title, sheet))
    yield from (("stage", "page set-up"), ("printer", False))
    for title, sheet in sheets.items():
        if not sheet.hidden:
            header = sheet.filter.top if sheet.filter else sheet.printed_header
            yield from (
                ("sheet", title),
                ("paper", sheet.landscape, f"${header}:${header}" if header else ""),
            )
            if sheet.printed_columns:
                yield "print area", sheet.printed.address
    yield "printer", True


def _sizing(sheet: Sheet) -> Iterator[Step]:
    last = max((block.box.right for block in sheet.blocks), default=0)
    for column in sorted({*range(1, last + 1), *sheet.widths}):
        yield "width", Box(1, column, 1, column).address, sheet.width(column, column)
    for row, height in sheet.heights.items():
        yield "height", Box(row, 1, row, 1).address, height
    for box in sheet.merges:
        yield "merge", box.address


def _painting(sheet: Sheet) -> Iterator[Step]:
    for block in filter(lambda block: block.rows, sheet.blocks):
        for style, run in groupby(enumerate(block.styles, block.left), itemgetter(1)):
            columns = [column for column, _ in run]
            box = block.box._replace(left=columns[0], right=columns[-1])
            font = FONT, style.size, colour(style.colour), style.bold, style.underline
            cell = style.wrap, _ALIGN[style.align], style.indent, colour(style.fill), colour(style.rule)
            yield "paint", box.address, style.number_format, *font, *cell


def _moving(before: Mapping[str, str], existing: Collection[str]) -> Iterator[Step]:
    """The new sheets move again with those that were there, so that all keep their order."""
    for title, other in before.items() if any(title in existing for title in before) else ():
        yield from (("stage", "tabs"), ("sheet", title), ("move", other))


def _putting_away(drawn: Mapping[str, Sheet], removed: Mapping[str, str]) -> Iterator[Step]:
    yield "stage", "tabs"
    for title, sheet in drawn.items():
        if sheet.hidden:
            yield from (("sheet", title), ("hide",))
    for title, key in removed.items():
        yield from (("sheet", title), ("front",), ("remove",), ("unname", ownership.marker(key)))
