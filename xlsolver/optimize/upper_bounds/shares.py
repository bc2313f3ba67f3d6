"""Room for goods that nobody needs, and that are bought only to keep a share rule."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from xlsolver.problem.offer_table import offer_table
from xlsolver.problem.rules import counted_before, offers_under, products_of
from xlsolver.problem.terms import SPEND_SHARES, Problem, Rule, RuleKind
from xlsolver.problem.tiers import Floats

_AT_LEAST = (RuleKind.LEAST_SHARE, RuleKind.LEAST_SPEND_SHARE)
_SHARES = (*_AT_LEAST, RuleKind.MOST_SHARE, RuleKind.MOST_SPEND_SHARE)
_NOTHING = 1e-6
_MOST_STEPS = 1_000
_TIGHTENINGS = 30
_MOST_KNOCK_ON = 10.0
"""Units bought for one share may upset a share of the spend. They are allowed this many times its money."""


def with_room_for_shares(problem: Problem, plain: Floats, wanted: Floats) -> Floats:
    """By offer position. `plain` is `wanted` without what only tops an order up to some value."""
    table, grouped = offer_table(problem), defaultdict(list)
    for rule in problem.rules:
        if rule.kind in _SHARES:
            grouped[rule.kind in SPEND_SHARES, rule.product, rule.group].append(rule)
    if not grouped:
        return wanted
    plain, units = np.where(table.is_locked, table["locked"], np.nan_to_num([plain, wanted], posinf=0.0))
    scopes = [_scope(problem, rules, plain, units - plain) for rules in grouped.values()]
    rulings = Counter(product for scope in scopes for product in scope.products)
    room, tangled = wanted.copy(), []
    for scope in scopes:
        if any(rulings[product] > 1 for product in scope.products):
            tangled.append(scope)
        else:
            scope.widen(room, _overbought(scope))
    if tangled:
        _widen_together(room, tangled)
    return room


@dataclass(frozen=True)
class _Scope:
    """The share rules that count the same thing: units or money, of the same products."""

    problem: Problem
    rules: list[Rule]
    products: frozenset[int]
    is_in_money: bool
    offers: list[int]
    needed: Floats
    """By supplier: the most that it can have in a cheapest plan, leaving aside what is bought for a share."""
    steps: Floats
    """By offer: what the smallest change of an order counts."""

    def widen(self, room: Floats, totals: Floats) -> None:
        """So that any one order can bring its supplier to its total."""
        table = offer_table(self.problem)
        totals, step = totals[table.supplier[self.offers]], table.steps[0][self.offers]
        units = totals / (table.prices[3][self.offers] if self.is_in_money else 1.0) + step
        room[self.offers] = np.maximum(
            room[self.offers], np.where((totals > 0) & (units < np.inf), units, 0.0)
        )


def _scope(problem: Problem, rules: list[Rule], plain: Floats, topping_up: Floats) -> _Scope:
    table, offers = offer_table(problem), offers_under(problem, rules[0])
    in_money = rules[0].kind in SPEND_SHARES
    worths = np.array([max(problem.offers[i].prices.rates) if in_money else 1.0 for i in offers])
    steps = np.nan_to_num(table.steps[0][offers], posinf=0.0) * worths
    # The lines of one order share its topping up. It ends at a threshold or at a gain, so allow for both.
    topped = np.zeros((2, len(problem.periods), len(problem.suppliers)))
    deliveries = table.period[offers], table.supplier[offers]
    np.maximum.at(topped[0], deliveries, 2 * topping_up[offers] * worths)
    np.add.at(topped[1], deliveries, topping_up[offers] * worths)
    needed = np.max([counted_before(problem, rule) for rule in rules], axis=0) + topped.min(axis=0).sum(
        axis=0
    )
    np.add.at(needed, table.supplier[offers], plain[offers] * worths)
    return _Scope(problem, rules, frozenset(products_of(problem, rules[0])), in_money, offers, needed, steps)


def _scale(rules: list[Rule], suppliers: int) -> float:
    """All that is needed may have to fit into the smallest part that these shares leave."""
    least = [rule.amount for rule in rules if rule.kind in _AT_LEAST]
    reserved = sum(
        rule.amount * (suppliers if rule.supplier is None else 1) for rule in rules if rule.kind in _AT_LEAST
    )
    parts = [rule.amount for rule in rules if rule.kind not in _AT_LEAST] + [1.0 - share for share in least]
    parts += [1.0 - reserved] if reserved < 1.0 - _NOTHING else least
    return 1.0 / min(part for part in parts if part > _NOTHING)


def _widen_together(room: Floats, scopes: list[_Scope]) -> None:
    """What is bought for one of these can upset another, so each allows for the widest that it meets."""
    problem = scopes[0].problem
    covering: dict[int, list] = defaultdict(list)
    for scope in scopes:
        for product in scope.products:
            covering[product] += scope.rules
    scale = max(_scale(rules, len(problem.suppliers)) for rules in covering.values())
    dearest = [
        max((max(problem.offers[i].prices.rates) for i in own), default=0.0) for own in problem.product_offers
    ]
    widest = np.zeros((2, len(problem.products)))
    for scope in scopes:
        cells = int(scope.is_in_money), list(scope.products)
        widest[cells] = np.maximum(widest[cells], scale * scope.needed.sum())
    widest[1] += np.minimum(scale * widest[0] * dearest, _MOST_KNOCK_ON * widest[1])
    for scope in scopes:
        total = widest[int(scope.is_in_money), list(scope.products)].max()
        scope.widen(room, np.full(len(problem.suppliers), total))


def _overbought(scope: _Scope) -> Floats:
    """By supplier: the total up to which it may be overbought.

    An order is overbought only while one step less would break a share. So bounds on all suppliers' totals
    give new ones, which are tighter wherever the rules do not push each other up in a circle.
    """
    step = scope.steps.max(initial=0.0)
    most = _scale(scope.rules, len(scope.needed)) * scope.needed.sum()
    if all(rule.supplier is None and rule.kind not in _AT_LEAST for rule in scope.rules):
        # Cutting the largest suppliers down to one level never raises the largest share.
        most = min(most, scope.needed.max() + _steps_to_level(scope) * step)
    overbought = np.full(len(scope.needed), most)
    for _ in range(_TIGHTENINGS):
        totals = np.maximum(scope.needed, overbought + step) * (scope.needed > 0)
        called_for = np.max([_called_for(rule, totals) for rule in scope.rules], axis=0)
        if np.allclose(tighter := np.minimum(overbought, called_for), overbought, rtol=0.01):
            return tighter
        overbought = tighter
    return overbought


def _called_for(rule: Rule, totals: Floats) -> Floats:
    """By supplier: the most that this rule can ask of it, where the others have no more than their totals."""
    is_named = np.array([rule.supplier in (None, supplier) for supplier in range(len(totals))])
    share = rule.amount
    if not _NOTHING < share < 1.0 - _NOTHING:
        return np.zeros_like(totals)
    if rule.kind in _AT_LEAST:
        return is_named * (totals.sum() - totals) * share / (1.0 - share)
    return (totals * is_named * ~np.eye(len(totals), dtype=bool)).max(axis=1) * (1.0 - share) / share


def _steps_to_level(scope: _Scope) -> float:
    """Packs keep suppliers from being exactly level, which matters less the larger their totals are."""
    share = min(rule.amount for rule in scope.rules)
    spare = min(abs(1.0 - share * count) for count in range(len(scope.needed) + 1))
    if spare > 1 / _MOST_STEPS:
        return 1.0 / spare
    packs = set(scope.steps.tolist()) - {0.0}
    if packs and all(map(float.is_integer, packs)):
        return 1.0 / share + min(math.lcm(*map(int, packs)) / max(packs), _MOST_STEPS)
    return _MOST_STEPS
