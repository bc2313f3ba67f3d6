"""The As read sheet: each column and what it was taken for, each conversion, and what was left out."""

from collections.abc import Sequence

from xlsolver.workbook.layout import Link, Sheet, quoted
from xlsolver.workbook.reading.log import Step, Taken
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page

KEY = "As read"

_PURPOSE = (
    "How your tables were understood. Click a link to go to its cells. "
    "If a column was taken wrongly, say in the table Columns what to read it as."
)
_SECTIONS: dict[Step, tuple[str, str, str]] = {
    "left out": ("Left out", "What", "Why"),
    "conversion": ("Converted", "What", "Read as"),
    "column": ("Columns", "Header", "Read as"),
}
_MOST_LISTED = 500


def as_read_sheet(as_read: Sequence[Taken]) -> Sheet:
    page = Page(KEY, "The inputs as they were read", [16, 38, 44, 30, 9], _PURPOSE)
    for step, (title, found, meaning) in _SECTIONS.items():
        lines = [one for one in as_read if one.step == step]
        page.section(title)
        if not lines:
            page.paragraph("Nothing.")
            continue
        columns = [
            *(Column("Table"), Column(found, styles.LONG_TEXT), Column(meaning, styles.LONG_TEXT)),
            *(Column("Where", styles.LINK), Column("Cells", styles.WHOLE)),
        ]
        rows = [
            (one.table, one.found, one.meaning, _link(one), one.times if one.times > 1 else None)
            for one in lines[:_MOST_LISTED]
        ]
        page.table(columns, rows)
        if more := len(lines) - len(rows):
            page.paragraph(f"There are {more:,} more.", styles.HELP)
    return page.sheet


def _link(one: Taken) -> Link:
    return Link(one.cells, f"{quoted(one.first.sheet)}!{one.first.address}")
