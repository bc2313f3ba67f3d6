"""The suppliers, and what it costs to order and haul from each in each period."""

from collections.abc import Iterable, Sequence
from typing import Any

from xlsolver.problem.terms import Delivery, Offer, Supplier, TruckType
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.lookup import Entry
from xlsolver.workbook.reading.terms.fields import Fields
from xlsolver.workbook.reading.terms.rebates import rebate
from xlsolver.workbook.reading.terms.tiers import TierReader
from xlsolver.workbook.reading.values.durations import days_to_pay
from xlsolver.workbook.reading.values.names import quoted
from xlsolver.workbook.schema import supply
from xlsolver.workbook.schema.keys import SUPPLIER, TRUCK_TYPE
from xlsolver.workbook.schema.planning import SETTINGS
from xlsolver.workbook.schema.settings import COST_OF_CAPITAL, USUAL_TRUCK_CAPACITY


def read_suppliers(tables: Tables) -> tuple[Supplier, ...]:
    terms = Fields(tables, Supplier, apart=[supply.REBATE])
    return tuple(
        Supplier(
            name,
            rebate=rebate(tables, supplier, "plan"),
            **terms.over_periods({SUPPLIER: supplier})[0] | _days_in_words(tables, supplier),
        )
        for supplier, name in enumerate(tables.names[SUPPLIER].spelled)
    )


def _days_in_words(tables: Tables, supplier: int) -> dict[str, Any]:
    """Payment terms stand in for Payment days. Words that give no days matter only at a Cost of capital."""
    worded = tables.lookup(supply.PAYMENT_TERMS).over_periods(supplier)[0]
    if not worded or not worded.value or tables.lookup(supply.PAYMENT_DAYS).over_periods(supplier)[0]:
        return {}
    try:
        days = days_to_pay(worded.value)
    except CellError:
        if not tables.chosen[COST_OF_CAPITAL]:
            return {}
        name = tables.names[SUPPLIER].spelled[supplier]
        text = f"After how many days is {name} paid? Its Payment terms are {quoted(worded.value)}."
        about = ("payment days", name, worded.value)
        answer = tables.log.ask(about, supply.SUPPLIERS.name, worded.cells, text, ("0",), figure="days")
        days = float(answer or 0)
    return {supply.PAYMENT_DAYS.field: days}


def read_deliveries(tables: Tables, offers: Sequence[Offer]) -> tuple[tuple[Delivery, ...], ...]:
    quoting: list[set[int]] = [set() for _ in tables.names[SUPPLIER].spelled]
    for offer in offers:
        quoting[offer.supplier].add(offer.period)
    fleets, terms = _Fleets(tables), Fields(tables, Delivery, apart=[supply.REBATE, supply.COST_PER_TRUCK])
    by_period: list[list[Delivery]] = [[] for _ in tables.calendar.labels]
    for supplier, periods in enumerate(map(sorted, quoting)):
        fields, trucks = (
            terms.over_periods({SUPPLIER: supplier}, periods),
            fleets.over_periods(supplier, periods),
        )
        paid_back = rebate(tables, supplier, "order")
        for period, deliveries in enumerate(by_period):
            deliveries.append(Delivery(trucks=trucks[period], rebate=paid_back, **fields[period]))
    return tuple(map(tuple, by_period))


class _Fleets:
    def __init__(self, tables: Tables) -> None:
        self._tables, self._costs = tables, TierReader(tables, supply.TRANSPORT)
        self._capacities = tables.lookup(supply.TRUCK_CAPACITY)
        self._emissions = tables.lookup(supply.TRUCK_EMISSIONS)

    def over_periods(self, supplier: int, quoting: Sequence[int]) -> list[tuple[TruckType, ...]]:
        costs = {name: self._costs.lookup.over_periods(supplier, name) for name in self._types(supplier)}
        any_cost = [next(filter(None, entries), None) for entries in zip(*costs.values(), strict=True)]
        self._costs.lookup.check_gaps(any_cost, during=quoting)
        return [
            self._fleet(period, supplier, {name: entries[period] for name, entries in costs.items()})
            if period in quoting or self._has_capacities(period, supplier, costs)
            else ()
            for period in range(len(any_cost))
        ]

    def _fleet(
        self, period: int, supplier: int, costs: dict[str | None, Entry | None]
    ) -> tuple[TruckType, ...]:
        """A supplier has trucks only where they cost something or emit something."""
        emissions = {name: self._emissions.over_periods(supplier, name)[period] for name in costs}
        stated = costs if any(costs.values()) else emissions
        breaks, trucks = self._costs.breaks(supplier)[period], []
        for name, entry in stated.items():
            if entry:
                tiers, emits = self._costs.tiers(costs[name], breaks, whole=True), emissions[name]
                capacity = self._capacity(period, supplier, name)
                trucks.append(
                    (entry, TruckType(capacity or 0.0, tiers, name or "", (emits and emits.value) or 0.0))
                )
        if not any(any(truck.costs.rates) or truck.truck_emissions for _, truck in trucks):
            return ()
        for entry, truck in trucks:
            if not truck.capacity and not self._tables.unreadable & {
                supply.SUPPLIERS,
                supply.TRANSPORT,
                SETTINGS,
            }:
                remedy = "Give one in Settings, in Suppliers or in Transport."
                self._tables.log.refuse(entry.cells[-1], "These trucks have no Truck capacity.", remedy)
        return tuple(truck for _, truck in trucks)

    def _types(self, supplier: int) -> list[str | None]:
        """A supplier's own named types take the place of the unnamed one that all suppliers have."""
        rows = [row for row in self._tables.rows(supply.TRANSPORT) if row.at(SUPPLIER) in (supplier, None)]
        names = dict.fromkeys(row.at(TRUCK_TYPE) for row in rows if row.at(TRUCK_TYPE) is not None)
        own = {
            row.at(TRUCK_TYPE)
            for row in rows
            if row.at(SUPPLIER) == supplier and supply.COST_PER_TRUCK in row.values
        }
        if any(own) and "" not in own:
            names.pop("", None)
        return list(names) or [None]

    def _has_capacities(self, period: int, supplier: int, names: Iterable[str | None]) -> bool:
        return all(self._capacity(period, supplier, name) for name in names)

    def _capacity(self, period: int, supplier: int, name: str | None) -> float | None:
        """One that could not be read counts as 1, so that it is not reported as missing too."""
        tables = self._tables
        for given in (
            self._capacities.over_periods(supplier, name)[period],
            tables.lookup(supply.SUPPLIER_TRUCK_CAPACITY).over_periods(supplier)[0],
            tables.chosen.cells.get(USUAL_TRUCK_CAPACITY),
        ):
            if given:
                return given.value or 1.0
        return None
