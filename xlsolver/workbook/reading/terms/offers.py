"""What each supplier quotes for each article of each product in each period."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import product as combinations
from typing import Any

from xlsolver.problem.terms import Offer, Product, Quoted
from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.lookup import Entry, Lookup
from xlsolver.workbook.reading.terms.fields import Fields
from xlsolver.workbook.reading.terms.tiers import TierReader
from xlsolver.workbook.schema import supply
from xlsolver.workbook.schema.keys import ARTICLE, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.limits import MOST_OFFERS


def read_offers(tables: Tables, products: Sequence[Product]) -> tuple[Offer, ...]:
    prices, terms = TierReader(tables, supply.PRICES), Fields(tables, Offer, apart=[supply.UNIT_PRICE])
    discounts, capacities = tables.lookup(supply.DISCOUNT), tables.lookup(supply.ORDER_CAPACITY)
    by_period: list[list[Offer]] = [[] for _ in tables.calendar.labels]
    unlimited = [math.inf] * len(by_period)
    for (supplier, product), articles in _quoted_articles(tables, prices.lookup).items():
        breaks, whole = prices.breaks(supplier, product), products[product].whole_units
        joint = _joint_capacities(capacities, supplier, product, articles) if articles[1:] else unlimited
        for article in articles:
            quotes = prices.lookup.over_periods(supplier, product, article)
            quoted = [period for period, quote in enumerate(quotes) if quote]
            if not quoted:
                continue
            prices.lookup.check_gaps(quotes, during=range(quoted[0], quoted[-1]))
            discount = discounts.values(supplier, product, article)
            values = terms.over_periods({SUPPLIER: supplier, PRODUCT: product, ARTICLE: article}, quoted)
            kinds = zip(quotes, values, breaks, discount, joint, strict=True)
            last: object = None
            for period, kind in enumerate(kinds):
                quote, stated, ends, how, together = kind
                # Most periods repeat the one before.
                if quote and kind != last:
                    tiers = prices.tiers(quote, ends, whole, how == "incremental")
                    own = {"prices": tiers, "article": article or "", "joint_capacity": together}
                    last, fields = kind, _with_quotation(stated | own, quote.row.quoted, quote.row.step)
                if quote:
                    by_period[period].append(Offer(period, supplier, product, **fields))
    offers = tuple(offer for offers in by_period for offer in offers)
    _check_rates(tables, offers)
    return offers


def _with_quotation(fields: dict[str, Any], quoted: Quoted, step: float) -> dict[str, Any]:
    if lead := fields.get("lead_time"):
        fields["lead_time"], quoted = lead.periods, _with_lead_days(quoted, lead.days)
    if step:
        fields["pack_size"] = _common_multiple(fields.get("pack_size") or step, step)
    return fields | {"quoted": quoted}


@lru_cache(maxsize=1024)
def _with_lead_days(quoted: Quoted, days: float | None) -> Quoted:
    return quoted if days is None else replace(quoted, lead_days=days)


@lru_cache(maxsize=1024)
def _common_multiple(pack: float, step: float) -> float:
    """An order is whole packs, and whole units of the supplier's."""
    multiples = (step * count for count in range(1, 10_001))
    return next((one for one in multiples if math.isclose(one / pack, round(one / pack))), max(pack, step))


def _joint_capacities(
    capacities: Lookup, supplier: int, product: int, articles: Sequence[str | None]
) -> list[float]:
    """A capacity that names no article holds for all of them together, unless an article's own is larger."""
    own = [capacities.values(supplier, product, article, during=()) for article in articles]
    shared = capacities.values(supplier, product, None, during=())
    return [most if most >= max(each) else math.inf for most, *each in zip(shared, *own, strict=True)]


def _quoted_articles(tables: Tables, prices: Lookup) -> dict[tuple[int, int], list[str | None]]:
    """By supplier and product. Counted before any is made, since one row for All can stand for millions."""
    suppliers, products = range(len(tables.names[SUPPLIER])), range(len(tables.names[PRODUCT]))
    reach, count, periods = [], 0, len(tables.calendar.labels)
    for (supplier, product, article), entries in prices.by_scope.items():
        sides = suppliers if supplier is None else [supplier], products if product is None else [product]
        reach.append((sides, article))
        priced = max(sum(len(prices.planned(entry.row.periods)) for entry in entries), 1)
        count += len(sides[0]) * len(sides[1]) * min(priced, periods)
    most = len(suppliers) * len(products) * periods * len({article for _, article in reach})
    if min(count, most) > MOST_OFFERS:
        tables.log.give_up(
            prices.entries[0].row.place,
            f"Prices makes about {count:,} offers, past the limit of {MOST_OFFERS:,}.",
            "Plan fewer periods or products at once.",
        )
    articles: dict[tuple[int, int], dict[str | None, None]] = {}
    for sides, article in reach:
        for pair in combinations(*sides):
            articles.setdefault(pair, {})[article] = None
    # A price that names no article is only a wider row for those that are named.
    return {pair: [one for one in articles[pair] if one is not None] or [None] for pair in sorted(articles)}


def entry_for(lookup: Lookup, offer: Offer) -> Entry | None:
    return lookup.over_periods(offer.supplier, offer.product, offer.article)[offer.period]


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
        entry = entry_for(tables.lookup(column), offer)
        if entry and entry.value:
            yield entry.cells[0]
