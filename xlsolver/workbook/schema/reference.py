"""The generated part of docs/tables.md: `python -m xlsolver.workbook.schema.reference docs/tables.md`."""

import math
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from xlsolver.workbook.schema import TABLES, limits
from xlsolver.workbook.schema.analyses import WHAT_IF
from xlsolver.workbook.schema.parts import Column, Kind, Table
from xlsolver.workbook.schema.planning import SETTINGS
from xlsolver.workbook.schema.settings import SETTING_ROWS
from xlsolver.workbook.schema.supply import PRICES
from xlsolver.workbook.schema.variable import VARIABLES

_START = "<!-- From here on, this page is written by xlsolver.workbook.schema.reference. -->"


def refreshed(page: str) -> str:
    """The page with everything after its marker written anew."""
    parts = [_overview(), *map(_table, TABLES), _qualifiers(), _limits()]
    return page[: page.index(_START)] + "\n\n".join([_START, *parts]) + "\n"


def _grid(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    header = list(header)
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def _overview() -> str:
    rows = (
        (
            f"[{one.name}](#{one.name.lower()})",
            one.appendix,
            ", ".join(key.name for key in one.keys),
            one.if_absent,
        )
        for one in TABLES
    )
    return "## The tables\n\n" + _grid(("Table", "Appendix", "Keys", "If absent or empty"), rows)


def _table(table: Table) -> str:
    columns = SETTING_ROWS if table is SETTINGS else table.columns
    keys = f" Keys: {', '.join(key.name for key in table.all_keys)}." if table.keys else ""
    parts = [f"### {table.name}", table.help + keys]
    if table.qualifiers:
        parts[-1] += f" A row may also give its {', '.join(one.name for one in table.qualifiers)}."
    if table.main and len(columns) > 1:
        parts[-1] += f" In appendix form the cells hold the {table.main.name}."
    if table is WHAT_IF:
        parts.append(f"`Input` is one of: {', '.join(VARIABLES)}.")
    if columns:
        header = ("Setting" if table is SETTINGS else "Column", "Values", "If blank", "Meaning")
        parts.append(_grid(header, (_column(column) for column in columns)))
    return "\n\n".join(parts)


def _qualifiers() -> str:
    header = ("Column", "Values", "If blank", "Meaning")
    return "## How a row is quoted\n\n" + _grid(header, map(_column, PRICES.qualifiers))


def _column(column: Column) -> Iterator[str]:
    yield column.name
    values = ", ".join(f"`{choice}`" for choice in column.choices) or column.kind.value
    yield (
        values
        + (" above 0" if column.positive else "")
        + (f" or `{column.unlimited}`" if column.unlimited else "")
    )
    yield _default(column)
    yield column.help + (f" Also headed {', '.join(column.aliases)}." if column.aliases else "")


def _default(column: Column) -> str:
    if column.default is None:
        return ""
    if column.kind is Kind.YES_NO:
        return "yes" if column.default else "no"
    if column.kind is Kind.CHOICE:
        return str(column.default)
    return column.unlimited if column.default == math.inf else f"{column.default:g}"


def _limits() -> str:
    rows = (
        ("A workbook's unpacked size", f"{limits.MOST_UNPACKED_BYTES // 10**6} MB"),
        ("Filled cells on the sheets that hold tables", f"{limits.MOST_CELLS:,}"),
        ("Rows in one table; in appendix form, filled cells", f"{limits.MOST_ROWS:,}"),
        ("Periods", f"{limits.MOST_PERIODS:,}"),
        ("Offers: a price for one period, supplier and product", f"{limits.MOST_OFFERS:,}"),
        ("Periods times products, and periods times suppliers", f"{limits.MOST_OFFERS:,}"),
        ("Any number", f"{limits.LARGEST_NUMBER:,.0f}"),
    )
    return "## Limits\n\nPast these, a workbook is refused.\n\n" + _grid(("What", "At most"), rows)


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(refreshed(path.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
