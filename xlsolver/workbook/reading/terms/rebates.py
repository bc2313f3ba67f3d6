"""A supplier's rebates, on each order's value and on the plan's."""

from functools import partial

from xlsolver.problem.tiers import Tiers
from xlsolver.workbook.reading.log import Log
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.lookup import Entry, agreed
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.schema.supply import FROM_VALUE, OVER, REBATE, REBATE_DISCOUNT


def rebate(tables: Tables, supplier: int, over: str) -> Tiers | None:
    entry = tables.lookup(REBATE, partial(_read, log=tables.log)).over_periods(supplier)[0]
    return entry.value.get(over) if entry and entry.value else None


def _read(rows: list[Row], log: Log) -> Entry | None:
    for row in rows:
        if row.get(FROM_VALUE) and REBATE not in row.values:
            log.refuse(
                row.values[FROM_VALUE].place,
                "This value has no Rebate beside it.",
                "Type one, or clear the cell.",
            )
    tiered = [row for row in rows if REBATE in row.values]
    if not tiered:
        return None
    cells = tuple(cell.place for row in tiered for cell in row.values.values())
    if any(row.is_damaged for row in rows):
        return Entry(None, cells, tiered[0])
    sets: dict[str, list[Row]] = {}
    over = OVER.default
    for row in tiered:
        # A further tier may leave Over blank. "Rebate (per year)" is over the plan.
        over = row.get(OVER) or ("plan" if row.values[REBATE].given.time else _blank_over(row, over, sets))
        sets.setdefault(over, []).append(row)
    return Entry({over: _tiers(tiers, log) for over, tiers in sets.items()}, cells, tiered[0])


def _blank_over(row: Row, above: str, sets: dict[str, list[Row]]) -> str:
    is_next_tier = above in sets and (row.get(FROM_VALUE) or 0.0) > (sets[above][-1].get(FROM_VALUE) or 0.0)
    return above if is_next_tier else OVER.default


def _tiers(rows: list[Row], log: Log) -> Tiers | None:
    cells: dict[float, list] = {}
    for row in rows:
        cells.setdefault(row.get(FROM_VALUE) or 0.0, []).append(row.values[REBATE][:2])
    shares = {0.0: 0.0} | {start: agreed(cells[start], REBATE.name, log) for start in sorted(cells)}
    kinds = [row.values[REBATE_DISCOUNT][:2] for row in rows if REBATE_DISCOUNT in row.values]
    is_incremental = bool(kinds) and agreed(kinds, REBATE_DISCOUNT.name, log) == "incremental"
    if None in shares.values() or not any(shares.values()):
        return None
    return Tiers(tuple(shares), tuple(shares.values()), is_incremental)
