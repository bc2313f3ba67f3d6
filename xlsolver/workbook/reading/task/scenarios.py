"""The scenarios to replay, from the tables of actual demands and rates."""

from xlsolver.problem.task import Scenario
from xlsolver.problem.terms import Problem
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.lookup import Entry, Lookup
from xlsolver.workbook.schema import analyses

_UNNAMED = "Actual"


def read_scenarios(tables: Tables, problem: Problem) -> tuple[Scenario, ...]:
    demands = tables.lookup(analyses.DEMAND_SEEN)
    rejects = tables.lookup(analyses.REJECTS_SEEN)
    lates = tables.lookup(analyses.LATE_SEEN)
    if not (demands.by_scope or rejects.by_scope or lates.by_scope):
        return ()
    scenarios = []
    for name in tables.names[analyses.SCENARIO].spelled or [_UNNAMED]:
        demand = {
            (period, product): entry.value
            for product in range(len(problem.products))
            for period, entry in enumerate(demands.over_periods(name, product))
            if entry and entry.value is not None
        }
        reject, late = _by_offer(rejects, name, problem), _by_offer(lates, name, problem)
        for position in sorted(reject.keys() & late.keys()):
            _check_sum(tables, reject[position], late[position])
        rates = ({position: entry.value for position, entry in one.items()} for one in (reject, late))
        scenarios.append(Scenario(name, demand, *rates))
    return tuple(scenarios)


def _by_offer(rates: Lookup, scenario: str, problem: Problem) -> dict[int, Entry]:
    if not rates.by_scope:
        return {}
    pairs = {(offer.supplier, offer.product) for offer in problem.offers}
    by_pair = {pair: rates.over_periods(scenario, *pair) for pair in pairs}
    entries = (by_pair[offer.supplier, offer.product][offer.period] for offer in problem.offers)
    return {position: entry for position, entry in enumerate(entries) if entry and entry.value is not None}


def _check_sum(tables: Tables, reject: Entry, late: Entry) -> None:
    if reject.value + late.value > 1 + 1e-9:
        cause = (
            f"This reject rate and the late rate in {late.cells[0]} add up to more than 1, the whole order."
        )
        tables.log.refuse(reject.cells[0], cause, "Lower one of the two.")
