"""The products, and what the buyer needs and can store of each in each period."""

import math
from collections.abc import Sequence

from xlsolver.problem.terms import Need, Offer, Product, Settings
from xlsolver.problem.tiers import Tiers
from xlsolver.workbook.reading.restating import Restated
from xlsolver.workbook.reading.restating.times import ADD_LENGTH
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.terms.demand import DemandReader
from xlsolver.workbook.reading.terms.fields import Fields
from xlsolver.workbook.reading.terms.tiers import TierReader
from xlsolver.workbook.reading.values.durations import YEAR
from xlsolver.workbook.schema import needs
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.settings import HOLDING_RATE


def read_products(tables: Restated) -> tuple[Product, ...]:
    terms, products = Fields(tables, Product), []
    for position, (name, unit) in enumerate(
        zip(tables.names[PRODUCT].spelled, tables.own_units, strict=True)
    ):
        fields = terms.over_periods({PRODUCT: position})[0]
        # Whole bags of 2.5 kg cannot always be whole kilograms too.
        if position in tables.fractional and not tables.lookup(needs.WHOLE_UNITS).over_periods(position)[0]:
            fields["whole_units"] = False
        products.append(Product(name, unit=unit.text if unit else "", **fields))
    return tuple(products)


def read_needs(
    tables: Tables, products: Sequence[Product], offers: Sequence[Offer], settings: Settings
) -> tuple[tuple[Need, ...], ...]:
    demands, holding = DemandReader(tables), TierReader(tables, needs.HOLDING)
    terms = Fields(tables, Need, apart=[needs.QUANTITY_NEEDED, needs.HOLDING_COST, needs.STOCK_VALUE])
    held_values = _held_values(tables, len(products), offers, settings)
    by_period: list[list[Need]] = [[] for _ in tables.calendar.labels]
    for position, product in enumerate(products):
        costs, breaks = holding.lookup.over_periods(position), holding.breaks(product=position)
        holding.lookup.check_gaps(costs)
        whole, values = settings.whole_stock and product.whole_units, terms.over_periods({PRODUCT: position})
        held = 0.0 if any(costs) else held_values[position]
        by_rate = Tiers.flat(settings.holding_rate * held)
        for period, demand in enumerate(demands.over_periods(position)):
            tiers = by_rate if held else holding.tiers(costs[period], breaks[period], whole)
            by_period[period].append(Need(demand, tiers, held_value=held, **values[period]))
    return tuple(map(tuple, by_period))


def _held_values(tables: Tables, products: int, offers: Sequence[Offer], settings: Settings) -> list[float]:
    """Each product's value times the length of a period in years."""
    days, stated = tables.calendar.days, tables.lookup(needs.STOCK_VALUE)
    if days is None:
        if settings.holding_rate and HOLDING_RATE in tables.chosen.cells:
            report = tables.log.refuse if len(tables.calendar.labels) > 1 else tables.log.warn
            cause = "Holding rate is for a year, but the length of a period is not known."
            report(tables.chosen.cells[HOLDING_RATE].place, cause, ADD_LENGTH)
        return [0.0] * products
    lowest: dict[int, float] = {}
    for offer in offers:
        lowest[offer.product] = min(offer.prices.rates[0], lowest.get(offer.product, math.inf))
    values = (stated.values(product)[0] for product in range(products))
    return [(lowest.get(i, 0.0) if value is None else value) * days / YEAR for i, value in enumerate(values)]


def read_shared_capacity(tables: Tables) -> tuple[float, ...]:
    room = tables.lookup(needs.SHARED_CAPACITY).values()
    return tuple(room) if any(map(math.isfinite, room)) else ()
