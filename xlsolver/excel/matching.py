"""The button Match."""

from xlsolver.excel.click import Click
from xlsolver.excel.host import ExcelError
from xlsolver.workbook.cells import Cells, Grid
from xlsolver.workbook.layout import Layout
from xlsolver.workbook.matching import confirmed, matches_layout, propose
from xlsolver.workbook.reading.finding.locating import Locator
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.matching import MATCHES


def match(click: Click) -> str:
    with click.reading() as cells:
        before, proposals = _typed(cells), propose(cells)
        cells.check_writable()
    if sure := proposals.sure:
        counted = f"{sure:,} suggestions are" if sure > 1 else "1 suggestion is"
        question = (
            f"{counted} sure. Confirm that much now?\n\nWith No, you confirm each on the sheet Matches."
        )
        proposals = confirmed(proposals, click.agrees(question), {})

    def layout(cells: Cells) -> Layout:
        if _typed(cells) != before:
            raise ExcelError("The sheet Matches was edited meanwhile, so it is left as it is. Click again.")
        return matches_layout(proposals, cells)

    if proposals.warnings:
        click.tell("\n\n".join(map(str, proposals.warnings[:3])))
    click.draw(layout)
    return " ".join(proposals.in_words())


def _typed(cells: Cells) -> list[Grid]:
    return [block.grid for block in Locator(cells, TABLES, Log()).blocks(MATCHES)]
