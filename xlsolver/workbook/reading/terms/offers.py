"""What each supplier quotes for each product in each period."""

from collections.abc import Iterator, Sequence
from itertools import product as combinations

from xlsolver.problem.terms import Offer, Product
from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.lookup import Lookup
from xlsolver.workbook.reading.terms.tiers import TierReader
from xlsolver.workbook.schema import supply
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.limits import MOST_OFFERS
from xlsolver.workbook.schema.planning import LOCKED_ORDERS

_TERMS = [
    (table, column)
    for table in (supply.CAPACITY, supply.RATES, supply.PENALTIES, supply.EMISSIONS, LOCKED_ORDERS)
    for column in table.columns
    if column is not supply.CONTRACT_COST
]


def read_offers(tables: Tables, products: Sequence[Product]) -> tuple[Offer, ...]:
    prices = TierReader(tables, supply.PRICES)
    discounts = tables.lookup(supply.PRICES, supply.DISCOUNT)
    terms = [lookup for table, column in _TERMS if (lookup := tables.lookup(table, column)).by_scope]
    by_period: list[list[Offer]] = [[] for _ in tables.calendar.labels]
    for supplier, product in _quoted_pairs(tables, prices.lookup):
        quotes, breaks = prices.lookup.over_periods(supplier, product), prices.breaks(supplier, product)
        quoted = [period for period, quote in enumerate(quotes) if quote]
        if not quoted:
            continue
        prices.lookup.check_gaps(quotes, during=range(quoted[0], quoted[-1]))
        discount, whole = discounts.values(supplier, product), products[product].whole_units
        values = {term.column.field: term.values(supplier, product, during=quoted) for term in terms}
        values["lead_time"] = tables.lookup(supply.SUPPLIERS, supply.LEAD_TIME).values(supplier)
        for period in quoted:
            tiers = prices.tiers(quotes[period], breaks[period], whole, discount[period] == "incremental")
            fields = {field: over_periods[period] for field, over_periods in values.items()}
            by_period[period].append(Offer(period, supplier, product, tiers, **fields))
    offers = tuple(offer for offers in by_period for offer in offers)
    _check_rates(tables, offers)
    return offers


def _quoted_pairs(tables: Tables, prices: Lookup) -> list[tuple[int, int]]:
    """Counted before any is made, since one row for All can stand for millions."""
    suppliers, products = range(len(tables.names[SUPPLIER])), range(len(tables.names[PRODUCT]))
    reach, count = [], 0
    for (supplier, product), entries in prices.by_scope.items():
        reach.append(
            (suppliers if supplier is None else [supplier], products if product is None else [product])
        )
        periods = max(sum(len(prices.planned(entry.row.periods)) for entry in entries), 1)
        count += len(reach[-1][0]) * len(reach[-1][1]) * min(periods, len(tables.calendar.labels))
    if min(count, len(suppliers) * len(products) * len(tables.calendar.labels)) > MOST_OFFERS:
        tables.log.give_up(
            prices.entries[0].row.place,
            f"Prices makes about {count:,} offers, past the limit of {MOST_OFFERS:,}.",
            "Plan fewer periods or products at once.",
        )
    return sorted({pair for sides in reach for pair in combinations(*sides)})


def _check_rates(tables: Tables, offers: Sequence[Offer]) -> None:
    for offer in offers:
        if offer.reject_rate + offer.late_rate < 1:
            continue
        first, *others = _rate_cells(tables, offer)
        if offer.reject_rate + offer.late_rate > 1 + 1e-9:
            tables.log.refuse(
                first,
                f"The reject rate of {offer.reject_rate:.4g} and the late rate of {offer.late_rate:.4g}"
                f" ({others[-1]}) add up to more than 1, the whole order.",
                "Lower one of the two.",
            )
        elif not others:
            tables.log.warn(first, "This rate is read as 100%.", "If 1% is meant, type the percent sign.")


def _rate_cells(tables: Tables, offer: Offer) -> Iterator[Place]:
    for column in (supply.REJECT_RATE, supply.LATE_RATE):
        entry = tables.lookup(supply.RATES, column).over_periods(offer.supplier, offer.product)[offer.period]
        if entry and entry.value:
            yield entry.cells[0]
