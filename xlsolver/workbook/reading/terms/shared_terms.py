"""Says which terms several sites share, since each site is planned as if it had them to itself."""

from xlsolver.problem.terms import Problem
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.schema import HOMES, needs, planning, supply
from xlsolver.workbook.schema.keys import SUPPLIER
from xlsolver.workbook.schema.settings import SETTING_ROWS

_IN_FULL = "each site may use all of it, so together they may exceed it"
_SHARED = {
    supply.CONTRACT_COST: ("A contract cost", "each site counts it in full, though it may be paid only once"),
    supply.REBATE: ("A rebate over the plan", "each site counts only its own spend towards it"),
    supply.ORDER_CAPACITY: ("A supplier's capacity", _IN_FULL),
    supply.TOTAL_CAPACITY: ("A supplier's total capacity", _IN_FULL),
    needs.SHARED_CAPACITY: ("The shared warehouse", _IN_FULL),
    planning.RULE: ("A rule", "it holds for each site by itself, not for their sum"),
}
_REMEDY = "Give each site its part in a column Site, or plan with no site to pool them."


def warn_of_shared_terms(tables: Tables, problem: Problem) -> None:
    sites = tables.sites
    if not sites.chosen or len(sites.names) < 2:
        return
    sited = {cell.place[:2] for cell in sites.of.values() if sites.names.find(cell.value) is not None}
    rebated = {None, *(at for at, one in enumerate(problem.suppliers) if one.rebate)}
    for column, (term, effect) in _SHARED.items():
        rows = [row for row in tables.rows(HOMES[column]) if row.get(column) not in (None, 0, float("inf"))]
        if column is supply.REBATE:
            rows = [row for row in rows if len(rebated) > 1 and row.at(SUPPLIER) in rebated]
        places = (row.values[column].place for row in rows)
        if place := next((one for one in places if one[:2] not in sited), None):
            tables.log.warn(
                place, f"{term} is shared by the sites, and not planned jointly: {effect}.", _REMEDY
            )
    for setting in (
        one for one in SETTING_ROWS if one.field == "emission_cap" and one in tables.chosen.cells
    ):
        if tables.chosen[setting] != setting.default:
            cause = f"The emission cap is shared by the sites, and not planned jointly: {_IN_FULL}."
            tables.log.warn(tables.chosen.cells[setting].place, cause, "Plan with no site to pool them.")
