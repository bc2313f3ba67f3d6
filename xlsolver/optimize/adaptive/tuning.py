"""Local search on a trial, product by product: its levels, their bounds, and its schedule."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from xlsolver.optimize.adaptive.moves import Moves, Swap
from xlsolver.optimize.adaptive.trades import going_price, trades
from xlsolver.optimize.adaptive.trial import Effects, Trial
from xlsolver.optimize.adaptive.variants import Change
from xlsolver.optimize.solution import Control
from xlsolver.problem.levels import Orders

_SIZES = (0.4, 0.12, 1.0, 0.04)
"""Of a nudge, in standard deviations, by turns."""
_STALLED = 5e-5
"""A turn of all sizes that saves less than this share of the cost ends the search."""
_SECOND_LOOKS = 4
_TRADES = 9
_MOST_TIGHTENINGS = 16

Delivery = tuple[int, int]


class Tuning:
    """Any step raises `OutOfTimeError` once its `control` has no time left."""

    def __init__(self, trial: Trial, control: Control, width: int, seed: int) -> None:
        """`width` is the number of swaps, and of bounds, that a product tries in a round."""
        self.trial, self.control, self.width = trial, control, width
        self.random = np.random.default_rng([trial.problem.settings.seed, seed])
        # The largest first, since the others then fit into their deliveries.
        products = sorted(trial.covers, key=lambda product: -trial.covers[product].spend)
        self.moves = {product: Moves(trial, product) for product in products}
        self.least_gain = 1e-9 * abs(trial.cost)
        self._tried: dict[int, set[Swap]] = {product: set() for product in products}
        self._gains: list[float] = []
        self._sound_cost, self._sound_orders = math.inf, dict(trial.orders)
        self._remember()

    def fork(self) -> "Tuning":
        """On a copy of the trial."""
        fork = Tuning(self.trial.copy(), self.control, self.width, len(self._gains))
        fork._sound_cost, fork._sound_orders = self._sound_cost, self._sound_orders
        return fork

    def reorder(self, schedules: Mapping[int, list[int]]) -> None:
        """Each product gets these orders, with the cheapest of some levels that keep its own terms."""
        judge = self.trial.copy()
        judge.put_own_terms_first()
        for product, schedule in schedules.items():
            changes = self.moves[product].reorder_points(schedule)
            self.trial.make(product, changes[np.argmin(judge.scores(product, changes, self.control))])
        self._sound_cost = math.inf

    def release(self, known: Mapping[int, Orders]) -> None:
        """Turns quantities into levels. A product that then breaks its terms may take `known` orders."""
        for product, moves in self.moves.items():
            self._try(product, moves.releases())
            if self.trial.breaks_own_terms(product):
                self._try(product, [dict.fromkeys(moves.open_orders) | dict(known[product])])

    def turn(self, levels_only: bool = False, after: Callable[["Tuning"], None] | None = None) -> None:
        """Every product once."""
        before, size = self.trial.score, _SIZES[len(self._gains) % len(_SIZES)]
        for product, moves in self.moves.items():
            if levels_only:
                self._try(product, list(moves.nudges(size)))
            else:
                self.adjust(product, size)
                self.try_swaps(product, self._fresh_swaps(product))
        if after:
            after(self)
        self._gains.append(before - self.trial.score)
        self._remember()
        if len(self._gains) <= _MOST_TIGHTENINGS:
            self.trial.tighten()

    @property
    def has_stalled(self) -> bool:
        latest = self._gains[-len(_SIZES) :]
        return len(latest) == len(_SIZES) and sum(latest) <= _STALLED * abs(self.trial.cost)

    def mend(self, turns: int | None = None) -> None:
        """Ends with the cheapest orders met that break nothing, if there are any."""
        trial = self.trial
        for turn in range(turns or _MOST_TIGHTENINGS):
            if trial.is_sound:
                break
            for product in trial.troubled():
                moves = self.moves[product]
                self._try(product, [one for size in _SIZES[turn % 2 :: 2] for one in moves.nudges(size / 2)])
                if turn >= 4:
                    self.adjust(product, 2.0)
                    self.try_swaps(product, self._fresh_swaps(product))
            trial.tighten()
        self._remember()
        if self._sound_cost < math.inf:
            trial.restore(self._sound_orders)

    def adjust(self, product: int, size: float = _SIZES[0]) -> None:
        bounds = self.moves[product].bounds()
        some = np.sort(self.random.permutation(len(bounds))[: self.width])
        self._try(product, [*self.moves[product].nudges(size), *(bounds[i] for i in some)])

    def try_swaps(self, product: int, swaps: Iterable[Swap], forced: bool = False) -> None:
        """The levels in use are tuned, so the most promising swaps get a second look with theirs nudged."""
        moves = self.moves[product]
        if not (changes := [change for swap in swaps for change in moves.ways(swap)]):
            return
        count, is_traded = len(changes), not forced and self.trial.service_room(product) is not None
        changes += moves.nudges(_SIZES[0]) if is_traded else ()
        first = self.trial.effects(product, changes, self.control)
        ranks = first.scores
        if is_traded:
            ranks = first.costs + going_price(first.costs[count:], first.shortages[count:]) * first.shortages
        promising = (changes[i] for i in np.argsort(ranks[:count], kind="stable")[:_SECOND_LOOKS])
        again = [one for change in promising for one in moves.nudges(_SIZES[0], change)]
        changes += again
        effects = Effects(*np.hstack((first, self.trial.effects(product, again, self.control))))
        if forced:
            self.trial.make(product, changes[np.argmin(effects.scores)])
        else:
            self._make_best(product, changes, effects)

    def doubt(self, swap: Swap) -> float:
        """Low for cheap offers in deliveries that come anyway."""
        trial, doubt = self.trial, 0.0
        for position in swap.coming:
            offer = trial.problem.offers[position]
            price = sum(offer.prices.rates) / len(offer.prices.rates)
            doubt += 15.0 * min(price / trial.covers[offer.product].worth - 1.0, 0.5)
            doubt += 3.0 * self.is_dear_to_open((offer.period, offer.supplier))
        return doubt / max(len(swap.coming), 1)

    def is_open(self, delivery: Delivery) -> bool:
        return bool(np.any(self.trial.delivered(*delivery).is_ordered))

    def has_shared_costs(self, delivery: Delivery) -> bool:
        problem, (period, supplier) = self.trial.problem, delivery
        terms, contract = problem.deliveries[period][supplier], problem.suppliers[supplier].contract_cost
        return len(problem.products) > 1 and any(
            (terms.order_cost, terms.trucks, terms.minimum_order_value, contract)
        )

    def is_dear_to_open(self, delivery: Delivery) -> bool:
        return self.has_shared_costs(delivery) and not self.is_open(delivery)

    def _remember(self) -> None:
        if self.trial.is_sound and self.trial.cost <= self._sound_cost:
            self._sound_cost, self._sound_orders = self.trial.cost, dict(self.trial.orders)

    def _fresh_swaps(self, product: int) -> list[Swap]:
        """Not yet tried, and drawn with a leaning to those of little doubt."""
        swaps, tried = self.moves[product].swaps(), self._tried[product]
        if tried.issuperset(swaps):
            tried.clear()
        swaps = [swap for swap in swaps if swap not in tried]
        doubts = {coming: self.doubt(Swap((), coming)) for coming in {swap.coming for swap in swaps}}
        ranks = np.array([doubts[swap.coming] for swap in swaps]) - self.random.gumbel(size=len(swaps))
        # Variants that share an offer are played together.
        swaps = sorted((swaps[i] for i in np.argsort(ranks)[: self.width]), key=lambda swap: swap.coming)
        tried.update(swaps)
        return swaps

    def _try(self, product: int, changes: Sequence[Change]) -> None:
        self._make_best(product, changes, self.trial.effects(product, changes, self.control))

    def _make_best(self, product: int, changes: Sequence[Change], effects: Effects) -> None:
        """Changes to different orders seldom clash, so the best few are tried together too."""
        merged: list[Change] = []
        for i in np.argsort(scores := effects.scores, kind="stable").tolist():
            if scores[i] < -self.least_gain and not (merged and merged[-1].keys() & changes[i].keys()):
                merged.append({**(merged[-1] if merged else {}), **changes[i]})
        is_known = len(merged) == 1
        if len(merged) > 1:
            merged = [merged[i] for i in np.unique(np.geomspace(1, len(merged), 6).round().astype(int)) - 1]
        if len(changes) > 1 and (room := self.trial.service_room(product)) is not None:
            merged += trades(changes, effects.costs, effects.shortages, room, _TRADES)
        if merged and not (is_known and len(merged) == 1):
            scores = self.trial.scores(product, merged, self.control)
            merged = [merged[np.argmin(scores)]] if scores.min() < -self.least_gain else []
        if merged:
            self.trial.make(product, merged[0])
