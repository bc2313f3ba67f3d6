"""A template's content as plain data: the schema's tables, each with headings and rows."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from xlsolver.workbook.schema import TABLES, accepted
from xlsolver.workbook.schema.keys import PARAMETER
from xlsolver.workbook.schema.parts import Column, Key, Table
from xlsolver.workbook.schema.settings import FORECAST, SETTING_ROWS

NOTE = "Note"


class Heading(NamedTuple):
    text: str
    holds: Key | Column | None = None
    """None for notes, which the reader skips."""
    group: str = ""
    """What stands above it in a two-row header: a product, in appendix form."""


class Entry(NamedTuple):
    """A cell that differs from the rest of its column."""

    value: object = None
    holds: Column | None = None
    look: Literal["assumed", "fixed", "unused"] | None = None
    number_format: str = ""


class Across(NamedTuple):
    """Products or suppliers across the columns, with discount levels or column names under each."""

    names: Sequence[str]
    under: Sequence[str] = ()


@dataclass(frozen=True)
class Form:
    table: Table
    headings: list[Heading]
    rows: list[list[Entry]]
    tip: str = ""
    spare_rows: int = 3
    about: str = ""
    """In place of the table's help, for a form that does not follow the paper's appendix."""

    @property
    def help(self) -> str:
        return self.about or self.table.help

    @property
    def appendix(self) -> str:
        return "" if self.about else self.table.appendix

    @property
    def sheet(self) -> str:
        # Excel keeps the sheet name History for itself.
        return "PastRecords" if self.table.name == "History" else self.table.name


@dataclass(frozen=True)
class Book:
    title: str
    about: str
    forms: list[Form]
    first_step: str = (
        "Fill in the yellow cells on the sheets listed below. Orange marks an assumed value: replace it."
    )


def form(
    name: str,
    headings: Iterable[str | Across],
    rows: Iterable[Sequence[object]] = (),
    tip: str = "",
    spare_rows: int = 3,
) -> Form:
    """Headings are the schema's names. A short row is filled up with blanks."""
    table = table_named(name)
    laid_out = [heading for one in headings for heading in _headings(table, one)]
    entries = [[cell if isinstance(cell, Entry) else Entry(cell) for cell in row] for row in rows]
    return Form(table, laid_out, entries, tip, spare_rows)


def table_named(name: str) -> Table:
    return next(table for table in TABLES if table.name == name)


def levels(count: int) -> list[str]:
    return [f"DL{level}" for level in range(1, count + 1)]


def written_once(groups: Mapping[str, Sequence[Sequence[object]]]) -> list[list[object]]:
    """Rows under their period or scenario, which only the first of them names, as in the appendix."""
    return [[None if i else key, *row] for key, rows in groups.items() for i, row in enumerate(rows)]


def settings(values: Mapping[str, object], without: Sequence[str] = (), tip: str = "") -> Form:
    """Each setting with its help, at its default unless it is in `values`."""
    rows, values = [], {FORECAST.name: "auto", **values}
    for setting in SETTING_ROWS:
        if setting.name not in without:
            value = values.get(setting.name, _spelled_default(setting))
            entry = value if isinstance(value, Entry) else Entry(value)
            rows.append([Entry(setting.name, look="fixed"), entry._replace(holds=setting), setting.help])
    return form("Settings", ["Setting", "Value", NOTE], rows, tip, spare_rows=0)


def penalties(reject: Mapping[str, float | None], late: Mapping[str, float | None]) -> Form:
    """As the paper has them: the reject penalty by product, the late penalty by supplier."""
    table, unused = table_named("Penalties"), Entry(look="unused")
    by_product, by_supplier = table.column("Reject penalty"), table.column("Late penalty")
    headings = [Heading(PARAMETER.name, PARAMETER), *(Heading(name, by_product) for name in reject)]
    headings += (Heading(name, by_supplier) for name in late)
    rows = [
        [Entry(by_product.name, look="fixed"), *map(Entry, reject.values()), *[unused] * len(late)],
        [Entry(by_supplier.name, look="fixed"), *[unused] * len(reject), *map(Entry, late.values())],
    ]
    return Form(table, headings, rows, "Contract costs are on the Suppliers sheet.", spare_rows=0)


def _headings(table: Table, heading: str | Across) -> list[Heading]:
    if isinstance(heading, str):
        return [Heading(heading, _declared(table, heading))]
    if not heading.under:
        return [Heading(name, table.main) for name in heading.names]
    return [Heading(text, _declared(table, text), name) for name in heading.names for text in heading.under]


def _declared(table: Table, text: str) -> Key | Column | None:
    if text == NOTE:
        return None
    if text.startswith("DL"):
        return table.main
    name = text.partition(" (")[0]
    return next(part for part in accepted(table) if name in (part.name, *part.aliases))


def _spelled_default(setting: Column) -> object:
    if isinstance(setting.default, bool):
        return "yes" if setting.default else "no"
    return None if setting.unlimited else setting.default
