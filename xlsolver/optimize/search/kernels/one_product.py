"""One product's cheapest orders, given what each order would cost: a dynamic program, one offer at a step.

Paths are sorted into bands by the goods that they have brought so far, and the best of each band goes on.
A band begins wherever a period's need is just met. With bands of one unit nothing is lost; with wider ones
the result is a true plan that may be slightly too dear. Bounds therefore come from `product_bound`.
"""

import math

from xlsolver.optimize.search.kernels.compiling import inlined, inner
from xlsolver.optimize.search.kernels.period_end import close_period, first_edge_above, keep
from xlsolver.optimize.search.kernels.records import AT_MEANS, NEVER, Array, PackedProblem, Record, Scratch
from xlsolver.problem.tiers import TOLERANCE

_FINER = 6.0
_FEW_PATHS = 12


@inner
def plan_product(
    packed: PackedProblem,
    scratch: Scratch,
    product: Record,
    pieces: int,
    prices: Array,
    bands: float,
    reach: int,
    worth: float,
) -> float:
    """Chooses from the scratch's menu, given its periods' `arriving` and `room`, and leaves the result there.

    There are about `bands` to a period's demand, and an order aims at most `reach` periods ahead. `worth`
    is that of one more unit, for comparing paths within a band. A second, finer look keeps the orders
    chosen and adjusts their quantities.
    """
    cost, leeway = NEVER, product.usual_demand / bands
    for look in range(3):
        found = _look(packed, scratch, product, pieces, prices, bands, reach, worth)
        if look and (found <= cost + 1e-6 or look == 2):
            return found
        if look == 0:
            cost, bands, reach = found, bands * _FINER, packed.periods
            pieces = _near_the_orders(packed, scratch, pieces, leeway)
            if product.is_plain or not pieces:
                return cost
        else:
            for piece in scratch.menu[:pieces]:
                piece.least = piece.most = piece.first_choice
    return cost


@inner
def _near_the_orders(packed: PackedProblem, scratch: Scratch, pieces: int, leeway: float) -> int:
    """Leaves on the menu what is near the orders chosen. Returns its size, or 0 if nothing could change."""
    count, position, has_choice = 0, scratch.counters[0].orders - 1, False
    for piece in scratch.menu[:pieces]:
        if position < 0:
            break
        order = scratch.orders[position]
        if piece.offer == order.offer and piece.least - TOLERANCE <= order.quantity <= piece.most + TOLERANCE:
            step = packed.offers[order.offer].step
            around = math.floor(leeway / step + 0.5) * step if step else leeway
            piece.least, piece.most = (
                max(piece.least, order.quantity - around),
                min(piece.most, order.quantity + around),
            )
            piece.forced, piece.first_choice = True, order.quantity
            has_choice = has_choice or piece.least < piece.most
            scratch.menu[count] = piece
            count, position = count + 1, position - 1
    return count if has_choice and position < 0 else 0


@inner
def _look(
    packed: PackedProblem,
    scratch: Scratch,
    product: Record,
    pieces: int,
    prices: Array,
    bands: float,
    reach: int,
    worth: float,
) -> float:
    counters, paths = scratch.counters[0], scratch.paths
    _lay_edges(packed, scratch, product, bands)
    counters.work += counters.edges // 8
    for band in range(counters.edges + 1):
        paths[band].score = NEVER
    counters.first, counters.last, counters.steps, counters.worth = counters.edges, 0, 0, worth
    counters.ceiling, counters.idle_cost = NEVER, 0.0
    keep(scratch.paths, scratch.edges, counters, 0, product.usable_opening, 0.0, 0.0, 0.0)
    paths[counters.first].step = -1

    first = 0
    for period in range(packed.periods):
        need, net = packed.needs[product.needs + period], scratch.periods[period].net
        counters.idle_cost = need.idle_cost
        counters.ceiling = (
            NEVER if product.drops or product.method != AT_MEANS else net + need.room + product.whole
        )
        farthest = counters.top
        if period + reach < packed.periods - 1:
            ahead = packed.needs[product.needs + period + reach]
            farthest = max(scratch.periods[period + reach].net + ahead.cover, net + need.cover)
            farthest += product.usual_demand * (product.method != AT_MEANS)
        farthest = min(
            farthest, net + min(need.room + 3 * need.std_dev, need.lasting + need.cover + 3 * need.std_dev)
        )
        while first < pieces and packed.offers[scratch.menu[first].offer].arrival == period:
            end = first + 1
            while end < pieces and scratch.menu[end].offer == scratch.menu[first].offer:
                end += 1
            offer = packed.offers[scratch.menu[first].offer]
            count = _gather(paths, scratch.sources, counters, scratch.menu[first].forced)
            for piece in range(first, end):
                _order(
                    scratch, count, offer, scratch.menu[piece], farthest + TOLERANCE, product.grid_is_exact
                )
            first = end
        band = counters.first
        close_period(
            packed, scratch, product, period, _gather(paths, scratch.sources, counters, 1), band, prices
        )
    return _trace(scratch)


@inner
def _lay_edges(packed: PackedProblem, scratch: Scratch, product: Record, bands: float) -> None:
    counters, edges = scratch.counters[0], scratch.edges
    net, variance, spare, highest = 0.0, 0.0, 0.0, 0.0
    for period in range(packed.periods):
        need = packed.needs[product.needs + period]
        net += need.demand - need.on_order - scratch.periods[period].arriving
        scratch.periods[period].net = net
        variance += need.std_dev**2
        highest = max(highest, net + need.cover)
        spare = max(spare, packed.pieces[need.holding_end - 1].least)
    count, edge = 0, min(product.usable_opening, scratch.periods[0].net)
    counters.needed = highest + 3 * math.sqrt(variance)
    spare += 3 * math.sqrt(variance) + product.whole
    width = max(
        product.usual_demand / bands, (highest + spare - edge) / (len(edges) - 2 * packed.periods - 8)
    )
    if product.is_plain:
        width = NEVER
    elif product.grid_is_exact:
        width = product.grid * math.ceil(width / product.grid)
    for period in range(packed.periods + 1):
        needed = edge + spare
        if period < packed.periods:
            needed = scratch.periods[period].net + packed.needs[product.needs + period].cover
        if needed > edge + TOLERANCE:
            parts = max(math.ceil((needed - edge) / width - TOLERANCE), 1)
            for part in range(parts):
                edges[count] = edge + part * (width if product.grid_is_exact else (needed - edge) / parts)
                count += 1
            edge = needed
    edges[count] = counters.top = edge
    counters.edges = count + 1


@inlined
def _gather(paths: Array, sources: Array, counters: Record, clears: int) -> int:
    count = 0
    for band in range(counters.first, counters.last + 1):
        if paths[band].score < NEVER:
            sources[count] = paths[band]
            count += 1
            if clears:
                paths[band].score = NEVER
    counters.work += count + 4
    if clears:
        counters.first, counters.last = counters.edges, 0
    return count


@inner
def _order(
    scratch: Scratch, count: int, offer: Record, piece: Record, farthest: float, is_on_grid: int
) -> None:
    """Within a piece the cost is a straight line, so only its ends and orders that reach an edge matter."""
    counters, sources, edges, queue = scratch.counters[0], scratch.sources, scratch.edges, scratch.queue
    prompt, step = offer.prompt, offer.step
    is_token = piece.least <= max(step, 2e-3) and piece.offset >= 0 and piece.rate >= 0 and prompt > 0
    for end in range(2):
        quantity = piece.most if end else piece.least
        if (end and piece.most == piece.least) or (
            not end and is_token and not piece.forced and piece.most > piece.least
        ):
            continue
        pays = piece.forced or piece.offset + (piece.rate + prompt * counters.idle_cost) * quantity < 0
        pays = pays or (end and piece.rate + prompt * counters.idle_cost < 0)
        band = first_edge_above(edges, counters.edges, sources[0].on_hand + prompt * quantity)
        for source in range(count):
            if not pays and sources[source].on_hand + end * prompt * quantity > farthest:
                break
            band = _extend(scratch, sources[source], offer, piece, quantity, band)
    if prompt <= 0 or piece.most == piece.least or not count:
        return

    slope = (piece.rate - counters.worth * offer.late) / prompt
    nearest = 2 * TOLERANCE if is_token else piece.least * prompt
    head = tail = entered = 0
    edge, reached = first_edge_above(edges, counters.edges, sources[0].on_hand + nearest), -NEVER
    counters.work -= edge
    while edge < counters.edges:
        target = edges[edge]
        edge += 1
        while entered < count and sources[entered].on_hand + nearest <= target:
            path = sources[entered]
            path.score = path.cost - slope * path.on_hand - counters.worth * path.late
            while tail > head and sources[queue[tail - 1]].score >= path.score:
                tail -= 1
            queue[tail] = entered
            tail += 1
            entered += 1
        while head < tail and sources[queue[head]].on_hand + piece.most * prompt < target - TOLERANCE:
            head += 1
        if head < tail and target > reached:
            path = sources[queue[head]]
            quantity = _reaching(offer, piece, target - path.on_hand)
            _extend(scratch, path, offer, piece, quantity, edge)
            excess = path.on_hand + prompt * quantity - target
            for source in range(entered if is_on_grid and excess > TOLERANCE and count <= _FEW_PATHS else 0):
                # Whole packs may fit another path better.
                other = sources[source]
                fitting = _reaching(offer, piece, target - other.on_hand)
                if -TOLERANCE < other.on_hand + prompt * fitting - target < excess - TOLERANCE:
                    _extend(scratch, other, offer, piece, fitting, edge)
            if (
                count > _FEW_PATHS
                and head + 1 == tail
                and (
                    entered == count or sources[entered].on_hand + nearest > path.on_hand + prompt * quantity
                )
            ):
                reached = path.on_hand + prompt * quantity
        if target > farthest or (head == tail and entered == count):
            break
    counters.work += edge + count


@inlined
def _reaching(offer: Record, piece: Record, goods: float) -> float:
    quantity = goods / offer.prompt
    if offer.step:
        quantity = math.ceil(quantity / offer.step - TOLERANCE / 2) * offer.step
    return min(max(quantity, piece.least), piece.most)


@inlined
def _extend(scratch: Scratch, path: Record, offer: Record, piece: Record, quantity: float, band: int) -> int:
    counters = scratch.counters[0]
    if 2 * counters.steps > len(scratch.steps) and not piece.forced:
        return band
    on_hand, late = path.on_hand + offer.prompt * quantity, path.late + offer.late * quantity
    cost = path.cost + piece.offset + piece.rate * quantity
    band = keep(scratch.paths, scratch.edges, counters, band, on_hand, late, path.variance, cost)
    if band < 0:
        return -1 - band
    step = scratch.steps[counters.steps]
    step.before, step.what, step.amount = path.step, piece.offer, quantity
    scratch.paths[band].step = counters.steps
    counters.steps = min(counters.steps + 1, len(scratch.steps) - 1)
    return band


@inner
def _trace(scratch: Scratch) -> float:
    counters = scratch.counters[0]
    cost, position = NEVER, -1
    for band in range(counters.first, counters.last + 1):
        if scratch.paths[band].score < NEVER and scratch.paths[band].cost < cost:
            cost, position = scratch.paths[band].cost, scratch.paths[band].step
    counters.orders, counters.flow_cost, counters.missed = 0, 0.0, 0.0
    while position >= 0:
        step = scratch.steps[position]
        if step.what >= 0:
            scratch.orders[counters.orders].offer, scratch.orders[counters.orders].quantity = (
                step.what,
                step.amount,
            )
            counters.orders += 1
        else:
            end = scratch.periods[-1 - step.what]
            end.stock, end.alternative, end.waiting = step.amount, step.alternative, step.waiting
            counters.flow_cost += step.cost
            counters.missed += step.missed
        position = min(step.before, position - 1)
    return cost
