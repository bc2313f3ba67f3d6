"""Changes to a plan, each of which replans a few products, and the annealing that keeps or drops them."""

import math

from xlsolver.optimize.search.kernels.compiling import inlined, inner, kernel
from xlsolver.optimize.search.kernels.ledger import LEEWAY, chance, place, take_back
from xlsolver.optimize.search.kernels.records import (
    BROKEN,
    COST,
    COUNT,
    DEAREST,
    LINES,
    NEVER,
    PENALTY,
    UNITS,
    USED,
    Array,
    Desk,
    Ledger,
    Limits,
    Market,
)
from xlsolver.optimize.search.kernels.replanning import Brief, replan, take_out

ONE_PRODUCT, TRUCK_MATES, CLOSE, OPEN, SWAP, CONTRACT, MEND = MOVES = range(7)
_PRESSURES = (0.004, 0.015, 0.06, 0.3, 3.0, 100.0)


@inlined
def pick(ledger: Ledger, first: int, end: int) -> int:
    return first + int(chance(ledger) * (end - first))


@inner
def _shuffle(ledger: Ledger, first: int, end: int) -> None:
    for position in range(first, end - 1):
        other = pick(ledger, position, end)
        ledger.picks[position], ledger.picks[other] = ledger.picks[other], ledger.picks[position]


@inlined
def _add(ledger: Ledger, count: int, product: int) -> int:
    """To the products that the move replans, each once."""
    if ledger.habits[product].move != ledger.score[0].tries:
        ledger.habits[product].move, ledger.picks[count] = ledger.score[0].tries, product
        count += 1
    return count


@inner
def _shut(market: Market, ledger: Ledger, index: int, count: int, for_good: bool) -> int:
    """Picks the products that a delivery brings."""
    delivery = market.deliveries[index]
    if for_good:
        ledger.marks[index].shut = ledger.score[0].move
    for member in market.members[
        delivery.members : delivery.members_end if ledger.amounts[delivery.slot + COUNT] else 0
    ]:
        if ledger.amounts[3 * member + LINES]:
            count = _add(ledger, count, market.offers[member].product)
    return count


@inner
def _invite(market: Market, ledger: Ledger, index: int, count: int, takes_all: bool) -> int:
    """Counts a delivery as open, and picks the products that it might bring more cheaply."""
    delivery = market.deliveries[index]
    ledger.marks[index].open = ledger.score[0].move
    for member in market.members[delivery.members : delivery.members_end]:
        offer = market.offers[member]
        if takes_all or offer.cheapest < ledger.amounts[market.products[offer.product].slot + DEAREST]:
            count = _add(ledger, count, offer.product)
    return count


@inner
def _delivery(market: Market, ledger: Ledger, appeal: Array, is_used: bool) -> int:
    """One that is in use; or one that is not, the likelier the more it appeals. -1 if none comes up."""
    for _ in range(300):
        index = pick(ledger, 0, len(market.deliveries))
        if (ledger.amounts[market.deliveries[index].slot + USED] > 0) == is_used and chance(ledger) < (
            1.15 - appeal[index] if is_used else appeal[index]
        ):
            return index
    return -1


@inner
def _rival(market: Market, ledger: Ledger, index: int) -> int:
    """A delivery in use that brings one of this one's products at about the same time."""
    delivery = market.deliveries[index]
    rival = -1
    for _ in range(20):
        offer = market.offers[market.members[pick(ledger, delivery.members, delivery.members_end)]]
        product, nearest = market.products[offer.product], math.inf
        for other in range(product.offers, product.offers_end):
            if ledger.amounts[3 * other + LINES]:
                distance = (abs(market.offers[other].arrival - offer.arrival) + 0.5) * (0.3 + chance(ledger))
                if distance < nearest:
                    nearest, rival = distance, market.offers[other].delivery
        if offer.cheapest < ledger.amounts[product.slot + DEAREST]:
            break
    return rival


@inner
def _broken_limit(limits: Limits, ledger: Ledger, in_this_move: bool) -> int:
    count = ledger.score[0].entries if in_this_move else len(limits.limits)
    start, first_slot = pick(ledger, 0, count), len(limits.costs)
    for step in range(count if ledger.amounts[BROKEN] else 0):
        position = (start + step) % count
        if in_this_move:
            position = ledger.journal[position].slot - first_slot
        if position >= 0 and ledger.slopes[position].is_hard and not _holds(limits, ledger, position):
            return position
    return -1


@inner
def _choose(
    market: Market, limits: Limits, ledger: Ledger, appeal: Array, kind: int, bands: float
) -> tuple[int, int, Brief]:
    """Marks deliveries and picks products. Returns their count, how many go by prices, and the brief."""
    count, by_prices, around, barred, forced = 0, 0, -1, -1, -1
    may_open = False
    pressure = _PRESSURES[pick(ledger, 0, len(_PRESSURES))]
    if kind == MEND:
        broken = _broken_limit(limits, ledger, False)
        if broken < 0:
            kind = ONE_PRODUCT
        else:
            limit = limits.limits[broken]
            for _ in range(pick(ledger, 1, 4) if limit.products < limit.products_end else 0):
                count = _add(ledger, count, market.members[pick(ledger, limit.products, limit.products_end)])
            may_open = True
    if kind == ONE_PRODUCT:
        count, may_open = _add(ledger, 0, pick(ledger, 0, len(market.products))), chance(ledger) < 0.5
    if kind in (ONE_PRODUCT, MEND) and count:
        product = market.products[ledger.picks[0]]
        around = pick(ledger, 0, market.periods) if chance(ledger) < 0.6 else -1
        if product.offers < product.offers_end and chance(ledger) < (
            0.7 if product.has_rules or kind == MEND else 0.1
        ):
            index, wanted = pick(ledger, product.offers, product.offers_end), chance(ledger)
            if wanted < 0.6 and not market.offers[index].locked:
                forced, around = index, market.offers[index].arrival if around >= 0 else -1
            for _ in range(product.offers_end - product.offers if wanted > 0.3 else 0):
                index = pick(ledger, product.offers, product.offers_end)
                if ledger.amounts[3 * index + LINES]:
                    barred = market.offers[index].supplier
                    break
    elif kind == CONTRACT:
        way = pick(ledger, 0, 3)
        invited = _delivery(market, ledger, appeal, False) if way else -1
        for _ in range(5):
            if (
                invited >= 0
                and ledger.amounts[market.suppliers[market.deliveries[invited].supplier].slot + USED]
            ):
                invited = _delivery(market, ledger, appeal, False)
        shut = (
            -1
            if way == 1
            else _rival(market, ledger, invited)
            if invited >= 0
            else _delivery(market, ledger, appeal, True)
        )
        if shut >= 0:
            supplier = market.suppliers[market.deliveries[shut].supplier]
            for index in range(supplier.deliveries, supplier.deliveries_end):
                count = _shut(market, ledger, index, count, True)
        if invited >= 0:
            supplier, every = market.suppliers[market.deliveries[invited].supplier], pick(ledger, 1, 5)
            for index in range(supplier.deliveries, supplier.deliveries_end):
                if (index - invited) % every == 0:
                    count = _invite(market, ledger, index, count, False)
        by_prices = count
    elif kind != MEND:
        index = _delivery(market, ledger, appeal, kind in (TRUCK_MATES, CLOSE))
        if index >= 0:
            delivery = market.deliveries[index]
            around = market.offers[market.members[delivery.members]].arrival
            if kind == TRUCK_MATES:
                count = _shut(market, ledger, index, 0, False)
                _shuffle(ledger, 0, count)
                count = min(count, pick(ledger, 1, 5))
                count = _add(
                    ledger,
                    count,
                    market.offers[
                        market.members[pick(ledger, delivery.members, delivery.members_end)]
                    ].product,
                )
                may_open = chance(ledger) < 0.3
            elif kind == CLOSE:
                count = _shut(market, ledger, index, 0, True)
            else:
                rival = _rival(market, ledger, index) if kind == SWAP else -1
                if rival >= 0:
                    count = _shut(market, ledger, rival, 0, True)
                count = _invite(market, ledger, index, count, False)
            by_prices = count if kind != TRUCK_MATES else pick(ledger, 0, count)
    _shuffle(ledger, 0, count)
    first, last = 0, market.periods - 1
    if around >= 0 and count:
        reach = ledger.habits[ledger.picks[0]].reach
        first, last = around - pick(ledger, 1, reach + 2), around + pick(ledger, 1, reach + 2)
    return (
        count,
        by_prices,
        Brief(first, last, bands * 2 ** (2 * chance(ledger) - 1), pressure, may_open, barred, forced),
    )


@inner
def _carry_out(
    market: Market,
    limits: Limits,
    ledger: Ledger,
    desk: Desk,
    count: int,
    by_prices: int,
    brief: Brief,
    give_up_at: float,
    is_whole: bool,
) -> None:
    """Replans the picked products, first by prices and then exactly, and presses on broken limits.

    With `is_whole` it builds a plan, which cannot be taken back.
    """
    amounts, picks, score = ledger.amounts, ledger.picks, ledger.score[0]
    broken_before = amounts[BROKEN] * (not is_whole)
    for position in range(count if by_prices < count else 0):
        take_out(market, limits, ledger, market.products[picks[position]], brief.first, brief.last)
    turns = count + (by_prices if market.has_steps and by_prices == count else 0)
    pressure, broken, number = brief.pressure, -1, 0
    for turn in range(turns + (6 * len(limits.limits) if is_whole else 6 + count)):
        if turn >= count and amounts[COST] > give_up_at:
            return
        if turn < turns:
            number = picks[turn % count]
        elif amounts[BROKEN] <= broken_before:
            return
        else:
            if broken < 0 or pressure > 1000 or _holds(limits, ledger, broken):
                broken, pressure = _broken_limit(limits, ledger, not is_whole), min(brief.pressure, 0.1)
                if broken < 0:
                    return
            limit = limits.limits[broken]
            if limit.products == limit.products_end:
                pressure = NEVER
                continue
            number = market.members[pick(ledger, limit.products, limit.products_end)]
            pressure *= 1.0 + 6.0 / min(limit.products_end - limit.products, 30 if is_whole else 4)
        own = Brief(
            brief.first, brief.last, brief.bands, 0.0 if turn < by_prices else pressure, brief.may_open,
            brief.barred if turn == 0 else -1, brief.forced if turn < count else -1,
        )  # fmt: skip
        replan(market, limits, ledger, desk, number, own)
        if is_whole:
            score.entries = 0
        if 2 * score.entries > len(ledger.journal):
            return


@inlined
def _holds(limits: Limits, ledger: Ledger, limit: int) -> bool:
    return ledger.amounts[limits.limits[limit].slot] <= limits.limits[limit].most + LEEWAY


@kernel
def anneal(
    market: Market,
    limits: Limits,
    ledger: Ledger,
    desk: Desk,
    moves: Array,
    appeal: Array,
    best: Array,
    bands: float,
    setback: float,
    effort: int,
) -> None:
    """Makes moves for about this effort. `best` gets the best plan met, unless the ledger is at it."""
    amounts, score, tally = ledger.amounts, ledger.score[0], desk.tally[0]
    until = tally.effort + effort
    while tally.effort < until:
        kind, began = 0, tally.effort
        for other in range(len(moves)):
            if (
                moves[other].share
                and moves[other].effort * moves[kind].share < moves[kind].effort * moves[other].share
            ):
                kind = other
        score.move, score.tries, score.entries = score.move + 1, score.tries + 1, 0
        merit = amounts[COST] + amounts[PENALTY]
        allowed = merit - setback * math.log(1.0 - chance(ledger))
        chosen = MEND if amounts[BROKEN] and chance(ledger) < 0.5 else kind
        count, by_prices, brief = _choose(market, limits, ledger, appeal, chosen, bands)
        _carry_out(market, limits, ledger, desk, count, by_prices, brief, allowed + market.step_cost, False)
        reached = amounts[COST] + amounts[PENALTY]
        tally.effort += 50
        moves[kind].effort += tally.effort - began
        moves[kind].tries += 1
        if reached > allowed + 1e-7 or 2 * score.entries > len(ledger.journal):
            take_back(ledger, amounts)
            continue
        moves[kind].gain += (
            max(merit - reached, 0.0) if not amounts[BROKEN] and merit - reached < 1e6 * setback else 0.0
        )
        if reached < score.best + 1e-7:
            score.best, score.is_at_best = reached, True
        elif score.is_at_best:
            score.is_at_best = False
            for slot in range(len(amounts)):
                best[slot] = amounts[slot]
            take_back(ledger, best)


@kernel
def lay_out(
    market: Market,
    limits: Limits,
    ledger: Ledger,
    desk: Desk,
    orders: Array,
    is_open: Array,
    bands: float,
    replans: bool,
) -> None:
    """Starts from these orders. If it `replans`, every product then chooses among the open deliveries."""
    score = ledger.score[0]
    score.move += 1
    for index in range(len(market.offers)):
        if orders[index] != ledger.amounts[3 * index + UNITS]:
            place(market, limits, ledger, market.offers[index], orders[index])
            score.entries = 0
    for index in range(len(market.deliveries)):
        ledger.marks[index].open = score.move * is_open[index]
    count = len(market.products)
    for number in range(count):
        ledger.picks[number] = number
    _shuffle(ledger, 0, count)
    brief = Brief(0, market.periods - 1 if replans else -1, bands, 0.02, False, -1, -1)
    _carry_out(market, limits, ledger, desk, count, count, brief, math.inf if replans else -math.inf, True)
    score.best, score.is_at_best = ledger.amounts[COST] + ledger.amounts[PENALTY], True
