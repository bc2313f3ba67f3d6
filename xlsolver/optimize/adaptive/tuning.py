"""Local search on a trial: levels, bounds and schedules by product, and deliveries across products."""

import math
from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np

from xlsolver.optimize.adaptive.moves import Moves, Swap
from xlsolver.optimize.adaptive.trial import Change, Trial
from xlsolver.optimize.solution import Control

_SIZES = (0.4, 0.12, 1.0, 0.04)
"""Of a nudge, in standard deviations, by turns."""
_STALLED = 2e-5
"""Rounds that save less than this share of the cost end the search."""
_SECOND_LOOKS = 4
_MOST_TIGHTENINGS = 40

_Delivery = tuple[int, int]


class Tuning:
    def __init__(self, trial: Trial, width: int, seed: int) -> None:
        """`width` is the number of swaps, and of bounds, that a product tries in a round."""
        self.trial, self._problem, self._width = trial, trial.problem, width
        self._moves = {product: Moves(trial, product) for product in trial.covers}
        self._tried: dict[int, set[Swap]] = {product: set() for product in trial.covers}
        self._random = np.random.default_rng([trial.problem.settings.seed, seed])
        # The largest first, in case time runs out.
        self._products = sorted(trial.covers, key=lambda product: -trial.covers[product].spend)
        self._least_gain = 1e-9 * abs(trial.cost)
        self._sound_cost, self._sound_orders = math.inf, dict(trial.orders)
        self._remember()

    def release(self, control: Control) -> None:
        for product in self._products:
            if control.remaining:
                self._improve(product, self._moves[product].releases())

    def improve(self, control: Control, most_rounds: float = math.inf, jointly: bool = False) -> bool:
        """Returns whether it ended because nothing more was found."""
        trial, gains = self.trial, list[float]()
        for turn in count():
            if turn >= most_rounds or not control.remaining:
                break
            before = trial.score
            for product in self._products:
                if control.remaining:
                    self._visit(product, _SIZES[turn % len(_SIZES)])
            if jointly:
                self._change_deliveries(control)
            gains.append(before - trial.score)
            if not self._remember() and turn < _MOST_TIGHTENINGS:
                trial.tighten(3.0)
            elif len(gains) >= len(_SIZES) and sum(gains[-len(_SIZES) :]) <= _STALLED * abs(trial.cost):
                return True
        return False

    def mend(self, control: Control) -> None:
        """End with the cheapest orders met that break nothing, if there are any."""
        self._work_on_trouble(control)
        is_sound = self._remember()
        if self._sound_cost < (self.trial.cost if is_sound else math.inf):
            self.trial.restore(self._sound_orders)

    def _remember(self) -> bool:
        """Returns whether nothing is broken."""
        is_sound = not self.trial.troubled()
        if is_sound and self.trial.cost <= self._sound_cost:
            self._sound_cost, self._sound_orders = self.trial.cost, dict(self.trial.orders)
        return is_sound

    def _work_on_trouble(self, control: Control) -> None:
        for turn in range(_MOST_TIGHTENINGS):
            for product in (troubled := self.trial.troubled()):
                if not control.remaining:
                    return
                moves = self._moves[product]
                self._improve(product, [*moves.nudges(_SIZES[-1 - turn % len(_SIZES)])])
                if turn >= 2 * len(_SIZES):
                    self._improve(product, self._some(moves.bounds()))
                    self._try_swaps(product, self._fresh_swaps(product))
            if not troubled:
                return
            self.trial.tighten(3.0)

    def _visit(self, product: int, size: float) -> None:
        moves = self._moves[product]
        self._improve(product, [*moves.nudges(size), *self._some(moves.bounds())])
        self._try_swaps(product, self._fresh_swaps(product))

    def _some(self, changes: list[Change]) -> list[Change]:
        return [changes[i] for i in np.sort(self._random.permutation(len(changes))[: self._width])]

    def _fresh_swaps(self, product: int) -> list[Swap]:
        """Not yet tried, and drawn with a leaning to cheap offers in deliveries that come anyway."""
        swaps, tried = self._moves[product].swaps(), self._tried[product]
        if tried.issuperset(swaps):
            tried.clear()
        swaps = [swap for swap in swaps if swap not in tried]
        doubts = {i: self._doubt(i) for i in self._moves[product].offers}
        least = min(doubts.values(), default=0.0)
        ranks = [
            np.mean([doubts[i] for i in swap.coming])
            if len(swap.coming) > 1
            else doubts[swap.coming[0]]
            if swap.coming
            else least
            for swap in swaps
        ]
        chosen = np.argsort(np.array(ranks) - self._random.gumbel(size=len(swaps)))[: self._width]
        swaps = [swaps[i] for i in sorted(chosen, key=lambda i: swaps[i].coming)]
        tried.update(swaps)
        return swaps

    def _doubt(self, position: int) -> float:
        offer = self._problem.offers[position]
        dearer = float(np.mean(offer.prices.rates)) / self.trial.covers[offer.product].worth
        is_dear_to_open = (
            self._has_fixed_costs((offer.period, offer.supplier)) and len(self._problem.products) > 1
        )
        return 15.0 * min(dearer, 1.5) + 3.0 * (
            is_dear_to_open and not self._is_open((offer.period, offer.supplier))
        )

    def _is_open(self, delivery: _Delivery) -> bool:
        return delivery in self.trial.volumes and bool(np.any(self.trial.volumes[delivery].is_ordered))

    def _has_fixed_costs(self, delivery: _Delivery) -> bool:
        terms, supplier = (
            self._problem.deliveries[delivery[0]][delivery[1]],
            self._problem.suppliers[delivery[1]],
        )
        return bool(terms.order_cost or terms.trucks or terms.minimum_order_value or supplier.contract_cost)

    def _try_swaps(self, product: int, swaps: Iterable[Swap], forced: bool = False) -> bool:
        """The levels in use are tuned, so the most promising swaps get a second look with theirs nudged."""
        moves = self._moves[product]
        changes = [change for swap in swaps for change in moves.ways(swap)]
        if not changes:
            return False
        scores = self.trial.scores(product, changes)
        ranked = [changes[i] for i in np.argsort(scores) if abs(scores[i]) > self._least_gain or forced]
        again = [one for change in ranked[:_SECOND_LOOKS] for one in moves.nudges(_SIZES[0], change)]
        scores = np.concatenate((scores, self.trial.scores(product, again)))
        if forced:
            self.trial.make(product, [*changes, *again][int(np.argmin(scores))])
            return True
        return self._make_best(product, [*changes, *again], scores.tolist())

    def _improve(self, product: int, changes: Sequence[Change]) -> bool:
        return self._make_best(product, changes, self.trial.scores(product, changes).tolist())

    def _make_best(self, product: int, changes: Sequence[Change], scores: list[float]) -> bool:
        """Changes to different orders seldom clash, so the best few are tried together too."""
        merged: list[Change] = []
        for i in np.argsort(scores, kind="stable").tolist():
            if scores[i] < -self._least_gain and not (merged and merged[-1].keys() & changes[i].keys()):
                merged.append({**(merged[-1] if merged else {}), **changes[i]})
        if len(merged) > 1:
            merged = [merged[i] for i in np.unique(np.geomspace(1, len(merged), 6).round().astype(int)) - 1]
            merged = [merged[int(np.argmin(self.trial.scores(product, merged)))]]
        if merged:
            self.trial.make(product, merged[0])
        return bool(merged)

    def _change_deliveries(self, control: Control) -> None:
        """No product alone can pay for a delivery or save it. Open, close and move them for all together."""
        problem = self._problem
        offered = {self._delivery(i) for moves in self._moves.values() for i in moves.offers}
        offered = {one for one in offered if self._has_fixed_costs(one)}
        coming = sorted(filter(self._is_open, offered))
        options: list[tuple[set[_Delivery], set[_Delivery]]] = [({one}, set()) for one in coming]
        for other in sorted(offered.difference(coming)):
            options.append((set(), {other}))
            options += (
                ({one}, {other}) for one in coming if abs(one[0] - other[0]) + (one[1] != other[1]) == 1
            )
        for supplier in range(len(problem.suppliers)):
            if len(own := {one for one in coming if one[1] == supplier}) > 1:
                options.append((own, set()))
        for i in self._random.permutation(len(options) if len(self._products) > 1 else 0)[: self._width // 2]:
            if control.remaining:
                closing, opening = options[i]
                self._change_together(closing, opening, control)

    def _change_together(self, closing: set[_Delivery], opening: set[_Delivery], control: Control) -> None:
        trial = self.trial
        before, score = dict(trial.orders), trial.score
        for product in self._products:
            moves = self._moves[product]
            for position in [i for i in moves.open_orders if self._delivery(i) in closing]:
                swaps = [
                    one for one in moves.swaps() if one.going == (position,) and not self._among(one, closing)
                ]
                into = [one for one in swaps if self._among(one, opening)]
                self._try_swaps(product, into or sorted(swaps, key=self._swap_doubt)[:8], forced=True)
            if opening and not closing and control.remaining:
                swaps = [one for one in moves.swaps() if len(one.coming) == 1 and self._among(one, opening)]
                self._try_swaps(product, swaps, forced=not any(map(self._is_open, opening)))
        touched = [product for product in self._products if trial.orders[product] is not before[product]]
        for product in touched if trial.score - score < 0.003 * abs(trial.cost) else ():
            self._improve(
                product, [*self._moves[product].nudges(_SIZES[0]), *self._some(self._moves[product].bounds())]
            )
        if trial.score > score - self._least_gain:
            trial.restore(before)

    def _swap_doubt(self, swap: Swap) -> float:
        return sum(map(self._doubt, swap.coming))

    def _among(self, swap: Swap, deliveries: set[_Delivery]) -> bool:
        return any(self._delivery(i) in deliveries for i in swap.coming)

    def _delivery(self, position: int) -> _Delivery:
        return self._problem.offers[position].period, self._problem.offers[position].supplier
