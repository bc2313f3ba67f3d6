"""The problem as the kernels see it.

A plan is one vector of amounts, in which each offer, need, delivery, source, supplier and product has a few
slots from its `slot` on. Costs, limits and prices are all weights on that vector.
"""

from typing import Any, NamedTuple

import numpy as np

Array = Any
Record = Any

UNITS, SPEND, LINES = OFFER_SLOTS = range(3)
STOCK, ALTERNATIVE, WAITING = NEED_SLOTS = range(3)
FLOW_COST, MISSED, DEAREST = PRODUCT_SLOTS = range(3)
"""Holding, alternatives, waiting and salvage; units by which its terms are missed; its dearest unit."""
USED, COUNT, VALUE, REBATE, DELIVERY_COST, TRUCK_EMISSIONS, IS_LARGE, LOAD = DELIVERY_SLOTS = range(8)
"""A source and a lot have the first two of these, and a supplier the first four. `IS_LARGE` is for the
relaxation, which splits some deliveries into small and large ones. A large one is free of its order cost."""
SOURCE_SLOTS, SUPPLIER_SLOTS = range(2), range(4)

AT_MEANS, SET_ASIDE, AT_RANDOM = range(3)
"""How stock is planned: for mean demand; fixed ahead under recourse; or left to chance under recourse."""
FREE, OPEN, SHUT = range(3)
"""What has been decided about a delivery or a supplier."""

NEVER = 1e200
"""A cost, or an amount, that stands for infinity and can still be added to."""


def _record(whole: str, real: str = "") -> np.dtype[Any]:
    return np.dtype(
        [(name, np.int64) for name in whole.split()] + [(name, float) for name in real.split()], align=True
    )


PIECE = _record("offer forced", "least most rate offset first_choice")
"""An amount from `least` to `most` costs `offset + rate * amount`. Fields named `x`, `x_end` span pieces."""
OFFER = _record(
    "slot position product delivery supplier source lot period arrival locked pieces pieces_end if_large",
    "step prompt late cheapest most_share held change_cost",
)
"""`prompt` and `late` are the shares that come in the period of arrival and in the next. `most_share` is of
the product's units, or 0 for none. Ordering other than `held` adds `change_cost` to the objective.
`if_large` is the first of a second set of slots, for the order if it is in a large delivery; or 0."""
NEED = _record(
    "slot may_wait shortfall_waits holding holding_end curve curve_end",
    "demand std_dev on_order least cover room alternative_cost storage_cost lasting spoiling useful idle_cost"
    " proven_least highest_position least_holding least_idle_cost",
)
"""`cover` is the least stock, or more where no shortage may be risked. Of the stock, `lasting` is used before
it expires, and each unit more costs `spoiling`. Above `useful`, each unit more costs `idle_cost` until the
end. The last four are their counterparts for a bound, which may only understate."""
POINT = _record("", "supply shortfall least_shortfall")
"""Straight lines through `least_shortfall` stay below the true curve."""
PRODUCT = _record(
    "slot offers offers_end needs method whole drops perishes life is_plain looks_far"
    " grid_is_exact opening_point has_rules steered steered_end total total_end",
    "size opening usable_opening salvage backorder_cost worth usual_demand least_demand least_units grid",
)
"""`is_plain`: no term gives a reason to order other than whole periods' demand. `looks_far`: buying
alternatives for later, or dropping goods early, may pay."""
DELIVERY = _record(
    "slot supplier period fleet fleet_end trucks trucks_end rebate rebate_end needs_truck has_threshold",
    "order_cost free_from most_load most_value",
)
BUNDLE = _record("slot members members_end")
"""Offers that are opened and shut together: a delivery, or a lot, which is one supplier's part of a group."""
BOOKING = _record("", "room cost emissions")
TRUCK = _record("costs costs_end", "room emissions")
SUPPLIER = _record(
    "slot deliveries deliveries_end sources sources_end rebate rebate_end has_contract", "spent most_value"
)
LIMIT = _record("slot is_steered period products products_end", "most worth")
"""`worth` is roughly what it costs to lower the sum by one. A steered limit is met by its price alone.
`period` is one in which its goods arrive, or -1 if it spans many."""
LINK = _record("limit", "weight")


class PackedProblem(NamedTuple):
    offers: Array
    """By product, then period of arrival."""
    needs: Array
    """By product, then period."""
    products: Array
    deliveries: Array
    """By supplier, then period."""
    bundles: Array
    """The deliveries again, and after them the lots that a rule counts."""
    suppliers: Array
    pieces: Array
    points: Array
    bookings: Array
    trucks: Array
    members: Array
    """The offers of bundles, the slots of suppliers' sources, and the products of limits."""
    periods: int
    has_steps: bool
    """Whether trucks or thresholds make an order's cost depend on the others in its delivery."""
    step_cost: float
    """What making good use of those can save in one move."""


class Limits(NamedTuple):
    limits: Array
    links: Array
    first_link: Array
    """By slot."""
    costs: Array
    """By slot."""


PATH = _record("step", "on_hand late variance cost score")
STEP = _record("before what", "amount alternative waiting missed cost")
"""An order, where `what` is an offer, or the end of period `-1 - what`, with `amount` in stock."""
PERIOD = _record("", "arriving net room stock alternative waiting")
ORDER = _record("offer", "quantity")
COUNTERS = _record(
    "first last steps edges orders work", "worth needed top idle_cost ceiling flow_cost missed"
)


class Scratch(NamedTuple):
    """Where one thread plans one product at a time."""

    menu: Array
    periods: Array
    edges: Array
    paths: Array
    sources: Array
    queue: Array
    steps: Array
    orders: Array
    counters: Array


WARM_START = _record("reach move", "worth")
"""What a product's latest plans suggest for `one_product`."""
ENTRY = _record("slot", "amount")
TOUCH = _record("limit", "at_least at_most")
SLOPE = _record("is_hard", "price tried below above")
"""A limit's price, the one being tried, and what each unit below and above it adds to a plan's objective."""
MARK = _record("shut open")
SCORE = _record("entries move random work is_at_best", "best")
MOVE = _record("", "share work")


class IncrementalPlan(NamedTuple):
    """A plan under change, with its cost and limits kept up to date."""

    amounts: Array
    """The slots, then each limit's sum, then `COST`, `PENALTY` and `BROKEN`."""
    journal: Array
    """The amounts before each change, so that it can be taken back."""
    score: Array
    effects: Array
    touches: Array
    marks: Array
    """By bundle: the last move that shut it, and the last that counted it as open."""
    warm_starts: Array
    prices: Array
    """By slot: costs, with trucks, free delivery and rebates as straight lines."""
    slopes: Array
    need_prices: Array
    picks: Array


COST, PENALTY, BROKEN = -3, -2, -1
"""`BROKEN` counts the hard limits that are not met."""

SIZE = _record("product is_last is_locked", "value load cover")
"""A quantity of an offer that may be the best. `cover` is the share of the need that it meets."""
LOT = _record("sizes sizes_end")
MODE = _record("lots lots_end has_capacity", "cost rebate least_value capacity load_worth")
"""A supplier's terms from one threshold on: a fixed cost, and a share of the value that is paid back."""
