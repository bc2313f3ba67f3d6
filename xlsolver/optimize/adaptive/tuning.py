"""Local search on a trial, product by product: its levels, their bounds, and its schedule."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import count, takewhile

import numpy as np

from xlsolver.optimize.adaptive.moves import Moves, Swap
from xlsolver.optimize.adaptive.trial import Trial
from xlsolver.optimize.adaptive.variants import Change
from xlsolver.optimize.solution import Control

_SIZES = (0.4, 0.12, 1.0, 0.04)
"""Of a nudge, in standard deviations, by turns."""
_STALLED = 5e-5
"""A turn of all sizes that saves less than this share of the cost ends the search."""
_SECOND_LOOKS = 4
_MOST_TIGHTENINGS = 16

Delivery = tuple[int, int]


class Tuning:
    """Works until the deadline of its `control`, which a caller may replace between steps."""

    def __init__(self, trial: Trial, control: Control, width: int, seed: int) -> None:
        """`width` is the number of swaps, and of bounds, that a product tries in a round."""
        self.trial, self.control, self.width = trial, control, width
        self.random = np.random.default_rng([trial.problem.settings.seed, seed])
        # The largest first, in case time runs out.
        products = sorted(trial.covers, key=lambda product: -trial.covers[product].spend)
        self.moves = {product: Moves(trial, product) for product in products}
        self.least_gain = 1e-9 * abs(trial.cost)
        self._tried: dict[int, set[Swap]] = {product: set() for product in products}
        self._sound_cost, self._sound_orders = math.inf, dict(trial.orders)
        self._remember()

    def release(self) -> None:
        for product in self.in_time(self.moves):
            self._try(product, self.moves[product].releases())

    def improve(
        self, most_rounds: float = math.inf, after_each: Callable[["Tuning"], None] | None = None
    ) -> bool:
        """Returns whether it ended because nothing more was found."""
        trial, gains = self.trial, list[float]()
        for turn in self.in_time(count()):
            if turn >= most_rounds:
                break
            before = trial.score
            for product in self.in_time(self.moves):
                self.adjust(product, _SIZES[turn % len(_SIZES)])
                self.try_swaps(product, self._fresh_swaps(product))
            if after_each:
                after_each(self)
            gains.append(before - trial.score)
            self._remember()
            if turn < _MOST_TIGHTENINGS:
                trial.tighten()
            if len(gains) >= len(_SIZES) and sum(gains[-len(_SIZES) :]) <= _STALLED * abs(trial.cost):
                return bool(self.control.remaining)
        return False

    def mend(self) -> None:
        """Ends with the cheapest orders met that break nothing, if there are any."""
        trial = self.trial
        trial.be_strict()
        for turn in self.in_time(range(_MOST_TIGHTENINGS)):
            if trial.is_sound:
                break
            for product in self.in_time(trial.troubled()):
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
        scores = self.trial.scores(product, changes, self.control)
        promising = (changes[i] for i in np.argsort(scores)[:_SECOND_LOOKS])
        again = [one for change in promising for one in moves.nudges(_SIZES[0], change)]
        changes, scores = changes + again, np.append(scores, self.trial.scores(product, again, self.control))
        if forced:
            self.trial.make(product, changes[np.argmin(scores)])
        else:
            self._make_best(product, changes, scores.tolist())

    def in_time(self, steps: Iterable[int]) -> Iterable[int]:
        return takewhile(lambda _: self.control.remaining, steps)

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
        self._make_best(product, changes, self.trial.scores(product, changes, self.control).tolist())

    def _make_best(self, product: int, changes: Sequence[Change], scores: list[float]) -> None:
        """Changes to different orders seldom clash, so the best few are tried together too."""
        merged: list[Change] = []
        for i in np.argsort(scores, kind="stable").tolist():
            if scores[i] < -self.least_gain and not (merged and merged[-1].keys() & changes[i].keys()):
                merged.append({**(merged[-1] if merged else {}), **changes[i]})
        if len(merged) > 1:
            merged = [merged[i] for i in np.unique(np.geomspace(1, len(merged), 6).round().astype(int)) - 1]
            merged = [merged[np.argmin(self.trial.scores(product, merged, self.control))]]
        if merged:
            self.trial.make(product, merged[0])
