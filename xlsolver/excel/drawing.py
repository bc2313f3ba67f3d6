"""A layout drawn into an open workbook: values and charts by xlwings, the rest by vba/addin/Drawing.bas."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from itertools import chain, groupby
from operator import itemgetter

import xlwings
from xlwings.constants import HAlign
from xlwings.utils import hex_to_rgb, rgb_to_int

from xlsolver.excel.charts import draw_charts
from xlsolver.excel.host import ExcelError, run_macro
from xlsolver.excel.source import LiveCells
from xlsolver.excel.sparing import holds_users_work, referred_to, result_names
from xlsolver.workbook import ownership
from xlsolver.workbook.layout import FONT, ROW_HEIGHT, Box, Content, Formula, Layout, Link, Sheet

Step = tuple[str | float, ...]

_ALIGN = {"left": HAlign.xlHAlignLeft, "center": HAlign.xlHAlignCenter, "right": HAlign.xlHAlignRight}
_LONGEST_TEXT_IN_A_FORMULA = 255


def check_writable(book: xlwings.Book, cells: LiveCells) -> None:
    protected = run_macro(book.app, "XlsolverProtected", book.name, "\n".join(cells.our_sheets()))
    if protected == "*":
        raise ExcelError("No sheet can be added for the results. Turn off Review > Protect Workbook.")
    if protected:
        raise ExcelError(f"The sheet {protected} cannot be replaced. Use Review > Unprotect Sheet on it.")


def draw(book: xlwings.Book, layout: Layout, front: str = "") -> None:
    """Excel must be held for this workbook. The sheet with the key `front`, or else the first, is shown."""
    cells, app = LiveCells(book), book.app
    spared = [title for title in cells.our_sheets() if holds_users_work(book, title)]
    placement = ownership.place(layout, cells.sheets(), cells.defined_names(), spared)
    if not (placement.sheets or placement.retired):
        return
    check_writable(book, cells)
    kept = referred_to(book, cells, placement.retired.values())
    sheets = {placement.sheets[sheet.key]: sheet for sheet in layout.sheets}
    sheets |= {title: ownership.emptied(key) for key, title in placement.retired.items() if title in kept}
    # A name that stayed on emptied cells would give the user's formulas 0, as if it were a result.
    breaking = [("break", name) for name in result_names(cells, kept)]
    app.screen_updating = False
    _take(app, [("begin",), *_preparing(sheets, cells.sheets()), *breaking, *_naming(placement.names)])
    for title, sheet in sheets.items():
        _fill(book.sheets[title], sheet)
    shown = placement.sheets.get(front) or next(iter(placement.sheets.values()), "")
    _take(
        app, [*_putting_away(sheets, placement.retired), ("sheet", shown) if shown else ("back",), ("end",)]
    )


def _fill(page: xlwings.Sheet, sheet: Sheet) -> None:
    for block in sheet.blocks:
        page.range((block.top, block.left)).value = [list(map(_typed, row)) for row in block.rows]
    steps = chain(_formulas(sheet), _sizing(sheet), _painting(sheet), _finishing(sheet))
    _take(page.book.app, [("sheet", page.name), *steps])
    draw_charts(page, sheet.charts)


def _take(app: xlwings.App, steps: Iterable[Step]) -> None:
    lines = ("\t".join(str(int(one) if isinstance(one, bool) else one) for one in step) for step in steps)
    if refusal := run_macro(app, "XlsolverDraw", "\n".join(lines)):
        raise ExcelError(f"The results could not all be written, so do not rely on them. {refusal}")


def _preparing(titles: Iterable[str], existing: Collection[str]) -> Iterator[Step]:
    for title in titles:
        if title not in existing:
            yield "add", title
        yield from (("sheet", title), ("clear", ROW_HEIGHT))


def _naming(names: Mapping[str, str]) -> Iterator[Step]:
    """A sheet of ours must be in front: on a user's copy of one, Excel would change the copy's own names."""
    for name, reference in names.items():
        yield "name", name, f"={reference}", not name.startswith(ownership.PRIVATE)


def _putting_away(drawn: Mapping[str, Sheet], retired: Mapping[str, str]) -> Iterator[Step]:
    for title, sheet in drawn.items():
        if sheet.hidden:
            yield from (("sheet", title), ("hide",))
    for key, title in retired.items():
        if title not in drawn:
            yield from (("sheet", title), ("remove", ownership.marker(key)))


def _typed(content: Content) -> str | float | date | None:
    """Excel takes a value as if it were typed. Behind an apostrophe, "=1+1" and "1-4" stay text."""
    if isinstance(content, str):
        return f"'{content}" if content else None
    return None if isinstance(content, Formula | Link) else content


def _formulas(sheet: Sheet) -> Iterator[Step]:
    for block in sheet.blocks:
        for row, column, content in block.cells():
            if isinstance(content, Formula | Link):
                yield "formula", Box(row, column, row, column).address, _formula(content)


def _formula(content: Formula | Link) -> str:
    if isinstance(content, Formula):
        return content.text
    parts = content.target, content.text[:_LONGEST_TEXT_IN_A_FORMULA]
    target, text = (part.replace('"', '""') for part in parts)
    return f'=HYPERLINK("#{target}","{text}")'


def _sizing(sheet: Sheet) -> Iterator[Step]:
    last = max((block.box.right for block in sheet.blocks), default=0)
    for column in sorted({*range(1, last + 1), *sheet.widths}):
        yield "width", Box(1, column, 1, column).address, sheet.width(column, column)
    for row, height in sheet.heights.items():
        yield "height", Box(row, 1, row, 1).address, height
    for box in sheet.merges:
        yield "merge", box.address


def _painting(sheet: Sheet) -> Iterator[Step]:
    for block in sheet.blocks:
        for style, run in groupby(enumerate(block.styles, block.left), itemgetter(1)):
            columns = [column for column, _ in run]
            box = block.box._replace(left=columns[0], right=columns[-1])
            font = FONT, style.size, _colour(style.colour), style.bold, style.underline
            cell = style.wrap, _ALIGN[style.align], style.indent, _colour(style.fill), _colour(style.rule)
            yield "paint", box.address, style.number_format, *font, *cell


def _finishing(sheet: Sheet) -> Iterator[Step]:
    if sheet.filter:
        yield "filter", sheet.filter.address
    yield "view", sheet.frozen_rows, sheet.frozen_columns
    yield "paper", _colour(sheet.tab_colour), sheet.landscape, sheet.filter.top if sheet.filter else 0


def _colour(colour: str) -> int | str:
    return colour and rgb_to_int(hex_to_rgb(colour))
