"""What the detector makes of one list by itself: for an import to ask about the rest."""

from collections.abc import Sequence
from typing import NamedTuple

from xlsolver.workbook.cells import Area, Cells, DefinedName, Grid
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.ownership import WHOLE_SHEET
from xlsolver.workbook.reading.detection import Detector
from xlsolver.workbook.reading.detection.overrides import Told
from xlsolver.workbook.reading.detection.vocabulary import choices, meaning
from xlsolver.workbook.reading.finding.answers import log_for
from xlsolver.workbook.reading.layout import SeenColumn
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.sources.grids import PlainSheets
from xlsolver.workbook.reading.tables.loading import Loader
from xlsolver.workbook.schema.keys import SUPPLIER
from xlsolver.workbook.schema.parts import Table
from xlsolver.workbook.schema.planning import COLUMNS

__all__ = ["SeenColumn", "Survey", "Told", "choices", "loader_for", "meaning", "survey", "told_in"]


class Survey(NamedTuple):
    header_row: int | None
    """The last one. None where no row is a header."""
    columns: list[SeenColumn]
    names_supplier: bool
    problems: tuple[Message, ...]
    is_asked: bool
    """Whether it leaves a question open."""


def loader_for(source: Cells) -> Loader[Detector]:
    """For one table by itself, with the buyer's word on its headers."""
    loader = Loader(source, log_for(source), Detector)
    loader.detector.follow(row.values for row in loader.load(COLUMNS))
    return loader


def told_in(source: Cells) -> Sequence[Told]:
    return loader_for(source).detector.told


class _NamedSheet(PlainSheets):
    """A list under the name that it will have in the workbook, by which its questions go."""

    name = ""

    def defined_names(self) -> Sequence[DefinedName]:
        return [DefinedName(self.name, f"{self.sheets()[0]}!{WHOLE_SHEET}")] if self.name else []


def survey(
    grid: Grid,
    table: Table,
    told: Sequence[Told] = (),
    merges: Sequence[Area] = (),
    workbook: Cells | None = None,
    name: str = "",
) -> Survey:
    """Reads the grid by itself, as the table's part of that `name`, with the answers of the `workbook`."""
    sheet = "List" if name else table.name
    source = _NamedSheet({sheet: grid}, [one._replace(sheet=sheet) for one in merges])
    source.name, log = name, log_for(workbook) if workbook else Log()
    loader = Loader(source, log, Detector)
    loader.detector.told = told
    try:
        rows = loader.load(table)
    except InputError:
        rows = []
    layout = next(iter(loader.layouts[table]), None)
    is_named = any(SUPPLIER in row.keys for row in rows) and loader.detector.has_sure_suppliers
    return Survey(
        layout.header_row if layout and layout.header_row in grid else None,
        layout.columns if layout else [],
        is_named or bool(layout and SUPPLIER in layout.keys.values()),
        log.problems,
        bool(log.questions),
    )
