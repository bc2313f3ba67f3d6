"""The problem: suppliers' terms, the buyer's needs and rules, and the settings.

Periods, suppliers and products are referred to by position, counted from 0.
"""

import math
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from functools import cached_property
from typing import Literal, NamedTuple

from xlsolver.problem.amounts import Amount, certain
from xlsolver.problem.tiers import FREE, JUST_ABOVE, TOLERANCE, Tiers

Method = Literal["expected", "recourse", "adaptive"]
Surplus = Literal["carried", "lost"]
Solver = Literal["auto", "cbc", "highs"]
Shortfalls = Literal["refuse", "plan"]

NO_DEMAND = certain(0.0)


@dataclass(frozen=True, slots=True)
class Settings:
    method: Method = "expected"
    surplus: Surplus = "carried"
    whole_stock: bool = False
    solver: Solver = "auto"
    time_limit: float = 60.0
    gap: float = 0.0001
    seed: int = 0
    emission_price: float = 0.0
    emission_cap: float = math.inf
    holding_rate: float = 0.0
    """Already part of each `Need.holding` that has a `held_value`."""
    shortfalls: Shortfalls = "refuse"
    use_whole_time: bool = False
    """Search until the time limit, even when neither cost nor bound is moving."""
    cost_of_capital: float = 0.0
    """A year's interest, as a share."""


@dataclass(frozen=True, slots=True)
class Supplier:
    name: str
    contract_cost: float = 0.0
    rebate: Tiers | None = None
    """The share paid back, by the value of all the plan's goods from this supplier."""
    spent: float = 0.0
    """Goods bought before the plan, which count towards its rebate and its spend rules."""
    is_incumbent: bool = False
    """Marked so by the buyer. A product's `incumbent` is one too."""
    payment_days: float = 0.0
    """From delivery to payment. Below 0, goods are paid for in advance."""


@dataclass(frozen=True, slots=True)
class Product:
    name: str
    opening_stock: float = 0.0
    whole_units: bool = True
    size: float = 1.0
    salvage_value: float = 0.0
    closing_stock: float = 0.0
    service_level: float = 0.0
    shelf_life: int | None = None
    """Goods serve demand in this many periods, that of their arrival included."""
    backorder_cost: float | None = None
    """For a unit of demand that waits a period. None where demand cannot wait."""
    unit: str = ""
    opening_backorders: float = 0.0
    """Demand from before the plan that still waits."""
    opening_expiry: tuple[float, ...] = ()
    """With a shelf life: the opening stock that expires at the end of each first period. The rest is new."""
    group: str = ""
    last_price: float | None = None
    incumbent: str = ""
    """A name, since last year's supplier may not have bid."""

    @property
    def opening_balance(self) -> float:
        return self.opening_stock - self.opening_backorders


@dataclass(frozen=True, slots=True)
class Quoted:
    """An offer in the supplier's own words, for showing. Nothing is priced from it."""

    unit: str = ""
    units: float = 1.0
    """How many of the product's own units make one `unit`."""
    per: float = 1.0
    """The price was quoted for this many of `unit`."""
    currency: str = ""
    rate: float = 1.0
    """Home currency for one of `currency`."""
    lead_days: float | None = None
    """Where the lead time was given in days or weeks."""
    delivery_days: tuple[int, ...] = ()
    """The supplier's weekdays, from 0 for Monday. Empty for any."""

    def quantity(self, own_units: float) -> float:
        return own_units / self.units

    def price(self, unit_price: float) -> float:
        """After any discount %, for `per` of `unit`, in `currency`."""
        return unit_price * self.units * self.per / self.rate


AS_OURS = Quoted()


@dataclass(frozen=True, slots=True)
class Offer:
    """What one supplier quotes for one article of a product in one period.

    Money is in the home currency, and quantities are in the product's own unit.
    """

    period: int
    supplier: int
    product: int
    prices: Tiers
    capacity: float = math.inf
    minimum_order: float = 0.0
    pack_size: float = 0.0
    reject_rate: float = 0.0
    reject_std_dev: float = 0.0
    late_rate: float = 0.0
    late_std_dev: float = 0.0
    reject_penalty: float = 0.0
    late_penalty: float = 0.0
    unit_emissions: float = 0.0
    locked: float | None = None
    lead_time: int = 0
    line_cost: float = 0.0
    article: str = ""
    joint_capacity: float = math.inf
    """The most of this product in this period over all the supplier's articles, each of which states it."""
    quoted: Quoted = AS_OURS
    duty: float = 0.0
    """A share of the goods' value, paid to someone else."""
    weighting: float = 0.0
    """The share of the goods' value by which the offer counts as dearer, or below 0 as cheaper."""

    @property
    def least_order(self) -> float:
        """The stated minimum, or the start of a first price tier above 1."""
        first_start = self.prices.starts[0]
        return max(self.minimum_order, first_start if first_start > 1 else 0.0)

    @property
    def most_order(self) -> float:
        return min(self.capacity, self.joint_capacity)

    def fact(self, term: str) -> "Fact":
        return Fact(term, self.period, self.supplier, self.product, article=self.article or None)


@dataclass(frozen=True, slots=True)
class Need:
    """One product in one period, on the buyer's side."""

    demand: Amount = NO_DEMAND
    holding: Tiers = FREE
    alternative_cost: float | None = None
    warehouse_capacity: float = math.inf
    safety_stock: float = 0.0
    on_order: float = 0.0
    """Ordered before the plan and already paid for; arrives in full in this period."""
    storage_emissions: float = 0.0
    held_value: float = 0.0
    """Where no holding cost is given: a unit's value times the period's length in years."""


@dataclass(frozen=True, slots=True)
class TruckType:
    capacity: float
    costs: Tiers
    name: str = ""
    truck_emissions: float = 0.0


@dataclass(frozen=True, slots=True)
class Delivery:
    """One supplier in one period. With no truck types, goods come free and need no truck."""

    order_cost: float = 0.0
    trucks: tuple[TruckType, ...] = ()
    minimum_order_value: float = 0.0
    free_from: float = math.inf
    """An order worth at least this pays no order cost."""
    rebate: Tiers | None = None
    """The share paid back, by the value of this order."""
    total_capacity: float = math.inf
    """The most over all products, in product sizes."""


class RuleKind(StrEnum):
    LEAST_SUPPLIERS = "at least suppliers"
    MOST_SUPPLIERS = "at most suppliers"
    LEAST_SHARE = "at least share"
    MOST_SHARE = "at most share"
    MUST_USE = "must use"
    NEVER_USE = "never use"
    BUDGET = "budget"
    GOODS_BUDGET = "goods budget"
    LEAST_SPEND = "spend at least"
    MOST_SPEND = "spend at most"
    LEAST_SPEND_SHARE = "spend share at least"
    MOST_SPEND_SHARE = "spend share at most"
    ONLY_USE = "only use"


BUDGETS = (RuleKind.BUDGET, RuleKind.GOODS_BUDGET)
BANS = (RuleKind.NEVER_USE, RuleKind.ONLY_USE)
SUPPLIER_COUNTS = (RuleKind.LEAST_SUPPLIERS, RuleKind.MOST_SUPPLIERS)
SPEND_SHARES = (RuleKind.LEAST_SPEND_SHARE, RuleKind.MOST_SPEND_SHARE)


@dataclass(frozen=True, slots=True)
class Rule:
    """An award rule. No product means those of its group, or else all products, taken together.

    A share with no supplier holds for each supplier. So does a spend rule, while a budget with no
    supplier holds for all together. Only budgets (one for each period) and "never use" can be confined to
    `periods`; the others hold over the horizon.
    """

    kind: RuleKind
    amount: float = 0.0
    supplier: int | None = None
    product: int | None = None
    periods: tuple[int, ...] | None = None
    before: tuple[float, ...] = ()
    """By supplier, what was ordered before the plan and counts: units, or for a product's spend its value."""
    group: str = ""
    allowed: tuple[int, ...] = ()
    """The suppliers of "only use", such as the incumbents."""
    row: int | None = field(default=None, compare=False)
    """Its place among the rules that the buyer wrote. One row can make a rule for each product."""

    @property
    def is_for_all(self) -> bool:
        return self.product is None and not self.group

    def covers(self, position: int, product: Product) -> bool:
        return self.product in (None, position) and self.group in ("", product.group)


class Fact(NamedTuple):
    """Points at an input, so that the workbook layer can name its cell.

    `term` is a field name of this module, such as "capacity" or "demand"; "rule" goes with `rule`,
    a position in `Problem.rules`, and "written rule" with a `Rule.row`. A key left as None means all of them.
    """

    term: str
    period: int | None = None
    supplier: int | None = None
    product: int | None = None
    rule: int | None = None
    article: str | None = None


@dataclass(frozen=True)
class Problem:
    periods: tuple[str, ...]
    suppliers: tuple[Supplier, ...]
    products: tuple[Product, ...]
    offers: tuple[Offer, ...]
    """Sorted by period, supplier and product, with one offer for each of the supplier's articles."""
    needs: tuple[tuple[Need, ...], ...]
    """By period, then product."""
    deliveries: tuple[tuple[Delivery, ...], ...]
    """By period, then supplier."""
    shared_capacity: tuple[float, ...] = ()
    """By period: room, in product sizes, of the warehouse that all products share. Empty for none."""
    rules: tuple[Rule, ...] = ()
    settings: Settings = field(default_factory=Settings)
    period_starts: tuple[date, ...] = ()
    """Each period's first day, and then the day after the last period. Empty where periods have no dates."""
    currency: str = ""
    """The home currency, where the inputs name one."""

    @cached_property
    def offers_at(self) -> dict[tuple[int, int, int], list[int]]:
        """The positions of a supplier's articles, by period, supplier and product."""
        positions: dict[tuple[int, int, int], list[int]] = {}
        for i, offer in enumerate(self.offers):
            positions.setdefault((offer.period, offer.supplier, offer.product), []).append(i)
        return positions

    def position_of(self, offer: Offer) -> int:
        same = self.offers_at[offer.period, offer.supplier, offer.product]
        return next(i for i in same if self.offers[i].article == offer.article)

    @cached_property
    def product_offers(self) -> tuple[list[int], ...]:
        """The positions of each product's offers."""
        positions: tuple[list[int], ...] = tuple([] for _ in self.products)
        for i, offer in enumerate(self.offers):
            positions[offer.product].append(i)
        return positions

    @cached_property
    def groups(self) -> dict[str, list[int]]:
        """The positions of each group's products."""
        positions: dict[str, list[int]] = {}
        for i, product in enumerate(self.products):
            if product.group:
                positions.setdefault(product.group, []).append(i)
        return positions

    @cached_property
    def group_of(self) -> tuple[int, ...]:
        """By product: its group's position in `groups`, or -1."""
        positions = {name: i for i, name in enumerate(self.groups)}
        return tuple(positions.get(product.group, -1) for product in self.products)

    @cached_property
    def supplier_offers(self) -> tuple[list[int], ...]:
        positions: tuple[list[int], ...] = tuple([] for _ in self.suppliers)
        for i, offer in enumerate(self.offers):
            positions[offer.supplier].append(i)
        return positions

    @cached_property
    def delivery_offers(self) -> dict[tuple[int, int], list[int]]:
        """By period and supplier, where there are any."""
        positions: dict[tuple[int, int], list[int]] = {}
        for i, offer in enumerate(self.offers):
            positions.setdefault((offer.period, offer.supplier), []).append(i)
        return positions

    @cached_property
    def uncertain(self) -> tuple[bool, ...]:
        """By product: whether its demand or any of its rates can vary."""
        return tuple(
            any(needs[product].demand.std_dev > 0 for needs in self.needs)
            or any(self.offers[i].reject_std_dev or self.offers[i].late_std_dev for i in offers)
            for product, offers in enumerate(self.product_offers)
        )

    @cached_property
    def has_emissions(self) -> bool:
        return (
            any(offer.unit_emissions for offer in self.offers)
            or any(need.storage_emissions for needs in self.needs for need in needs)
            or any(truck.truck_emissions for row in self.deliveries for one in row for truck in one.trucks)
        )

    @cached_property
    def truck_types(self) -> int:
        """The most truck types that any delivery has."""
        return max((len(delivery.trucks) for row in self.deliveries for delivery in row), default=0)

    def uses_recourse(self, product: int) -> bool:
        """A service level means nothing at the means, so it brings recourse to its product."""
        if self.settings.method == "recourse":
            return True
        plans_for_it = self.settings.method == "adaptive" or self.products[product].service_level > 0
        return plans_for_it and self.uncertain[product]

    def stock_is_random(self, product: int) -> bool:
        return self.uses_recourse(product) and not self.drops_surplus(product)

    def drops_surplus(self, product: int) -> bool:
        """Waiting demand that varies cannot be fixed ahead, so neither can the stock that serves it."""
        can_wait = self.products[product].backorder_cost is not None
        return self.settings.surplus == "lost" and not (can_wait and self.uses_recourse(product))

    def may_wait(self, period: int, product: int) -> bool:
        """Whether demand may be left waiting at the period's end."""
        return self.products[product].backorder_cost is not None and period < len(self.periods) - 1

    def shortfall_waits(self, period: int, product: int) -> bool:
        """For a shortfall that no plan foresaw: it waits, unless buying it elsewhere is no dearer."""
        waiting, elsewhere = (
            self.products[product].backorder_cost,
            self.needs[period][product].alternative_cost,
        )
        return self.may_wait(period, product) and (elsewhere is None or elsewhere > (waiting or 0.0))

    def stock_is_whole(self, product: int) -> bool:
        return self.settings.whole_stock and self.products[product].whole_units

    def least_stock(self, period: int, product: int) -> float:
        closing = self.products[product].closing_stock if period == len(self.periods) - 1 else 0.0
        return max(self.needs[period][product].safety_stock, closing)

    def arrival_period(self, offer: Offer) -> int:
        """May lie past the last period; the late part comes one period after."""
        return offer.period + offer.lead_time

    def order_step(self, offer: Offer) -> float:
        """Orders are multiples of this; 0 where any amount will do."""
        if not self.products[offer.product].whole_units:
            return offer.pack_size
        if not offer.pack_size:
            return 1.0
        multiples = (offer.pack_size * packs for packs in range(1, 1001))
        return next((float(round(m)) for m in multiples if abs(m - round(m)) < TOLERANCE), math.inf)

    def smallest_order(self, offer: Offer) -> float:
        """The smallest order above 0 that the offer's terms allow, capacity aside."""
        step = self.order_step(offer)
        if not step:
            return max(offer.least_order, JUST_ABOVE)
        return max(math.ceil(offer.least_order / step - TOLERANCE), 1) * step
