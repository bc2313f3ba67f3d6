"""The variations that a buyer asks of every tender, and the problem without each of the buyer's rules."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from xlsolver.analysis.tenders.lines import bidders, is_tender, unit_price, volumes
from xlsolver.optimize.conflicts.phrases import counted
from xlsolver.problem.rules import bans, incumbents_of
from xlsolver.problem.task import Task, Variation
from xlsolver.problem.terms import SUPPLIER_COUNTS, Problem, Rule, RuleKind
from xlsolver.problem.tiers import TOLERANCE
from xlsolver.problem.wording import percent

MAIN_SHARE = 0.7
"""The most that the first of two sources gets."""
_MOST_WINNERS_TRIED = 3
"""Counts of suppliers beyond the fewest that can supply everything."""
_MOST_NODES = 200


def usual_variations(problem: Problem) -> tuple[Variation, ...]:
    if not is_tender(problem):
        return ()
    shut = bans(problem)
    open_to = {
        line: {problem.offers[i].supplier for i in problem.product_offers[line] if i not in shut}
        & bidders(problem, line)
        for line in volumes(problem)
    }
    open_to = {line: suppliers for line, suppliers in open_to.items() if suppliers}
    return (
        _lowest_bids(problem),
        *_incumbents(problem, open_to),
        *_fewest_suppliers(problem, open_to),
        *_one_winner_for_each_group(problem, open_to),
        *_two_sources(problem, open_to),
    )


def without_each_rule(task: Task) -> list[Variation]:
    """Each is named as the buyer wrote the rule."""
    problem = task.problem
    return [
        _with_rules(
            problem,
            task.rule_words[row],
            "Without this rule",
            [],
            [one for one in problem.rules if one.row != row],
        )
        for row in dict.fromkeys(rule.row for rule in problem.rules)
        if row is not None
    ]


def _with_rules(
    problem: Problem, name: str, changes: str, added: Iterable[Rule], kept: Iterable[Rule] | None = None
) -> Variation:
    rules = (*(problem.rules if kept is None else kept), *added)
    return Variation(name, changes, lambda: replace(problem, rules=rules))


def _lowest_bids(problem: Problem) -> Variation:
    rules, spare = [], [delivery.total_capacity for delivery in problem.deliveries[0]]
    for line, volume in volumes(problem).items():
        offers = [problem.offers[i] for i in problem.product_offers[line]]
        bids = sorted(
            ((unit_price(one, volume), one) for one in offers if one.most_order), key=lambda bid: bid[0]
        )
        allowed, room, last = {one.supplier for one in offers if one.locked}, 0.0, 0.0
        for price, offer in bids:
            if room >= volume - TOLERANCE and not math.isclose(price, last):
                break
            allowed.add(offer.supplier)
            size, usable = problem.products[line].size, 1.0 - offer.reject_rate - offer.late_rate
            most = min(offer.most_order, np.floor(spare[offer.supplier] / size) if size else math.inf)
            units = min(most, math.ceil(max(volume - room, 0.0) / usable) if usable > 0 else 0.0)
            spare[offer.supplier] -= units * size
            room, last = room + units * usable, price
        rules.append(Rule(RuleKind.ONLY_USE, product=line, allowed=tuple(sorted(allowed))))
    changes = "Each line goes to its lowest price, and what that bidder cannot supply to the next"
    if problem.rules:
        changes += ". Your rules and the spend limits are set aside"
    return _with_rules(problem, "Lowest bid for each line", changes, rules, kept=())


def _incumbents(problem: Problem, open_to: dict[int, set[int]]) -> Iterator[Variation]:
    def only(name: str, changes: str, allowed: Mapping[int, tuple[int, ...]]) -> Variation:
        held = {line: own for line, own in allowed.items() if open_to[line].intersection(own)}
        if free := len(allowed) - len(held):
            changes += f". For {counted(free, 'line')} with no such bid, any bidder may win"
        return _with_rules(
            problem, name, changes, (Rule(RuleKind.ONLY_USE, product=i, allowed=held[i]) for i in held)
        )

    every = incumbents_of(problem.suppliers, problem.products, Rule(RuleKind.ONLY_USE))
    if every:
        names = ", ".join(problem.suppliers[supplier].name for supplier in every)
        yield only(
            "Incumbents only", f"Only today's suppliers may win: {names}", dict.fromkeys(open_to, every)
        )
    positions = {supplier.name: i for i, supplier in enumerate(problem.suppliers)}
    own = {line: positions.get(problem.products[line].incumbent) for line in open_to}
    if len(every) > 1 and any(supplier is not None for supplier in own.values()):
        allowed = {line: () if supplier is None else (supplier,) for line, supplier in own.items()}
        yield only("No change of supplier", "Each line stays with its own incumbent", allowed)


def _fewest_suppliers(problem: Problem, open_to: dict[int, set[int]]) -> Iterator[Variation]:
    """The buyer's own rule on the number of suppliers gives way."""
    kept = [rule for rule in problem.rules if not (rule.kind in SUPPLIER_COUNTS and rule.is_for_all)]
    needed = [line for line in open_to if problem.needs[0][line].alternative_cost is None]
    fewest, at_least = _fewest_to_cover([open_to[line] for line in needed])
    why = f"It takes at least {at_least} bidders to have a bid for every line."
    if (by_capacity := _fewest_by_capacity(problem, needed)) > at_least:
        fewest, at_least = max(fewest, by_capacity), by_capacity
        why = f"It takes at least {at_least} bidders to have the capacity."
    everyone = len(set().union(*open_to.values()))
    for count in dict.fromkeys((1, 2, 3, *range(fewest, fewest + _MOST_WINNERS_TRIED + 1))):
        if count < everyone:
            name = "Best single supplier" if count == 1 else f"Best {count} suppliers"
            changes = f"At most {counted(count, 'supplier')} may win"
            variation = _with_rules(problem, name, changes, [Rule(RuleKind.MOST_SUPPLIERS, count)], kept)
            yield replace(variation, impossible=why) if count < at_least else variation


def _one_winner_for_each_group(problem: Problem, open_to: dict[int, set[int]]) -> Iterator[Variation]:
    lots = {name: [open_to[i] for i in lines if i in open_to] for name, lines in problem.groups.items()}
    counts = {name: _fewest_to_cover(lines)[0] for name, lines in lots.items() if lines}
    if len(counts) > 1 and any(len(lines) > 1 for lines in lots.values()):
        changes = "Each lot goes to one bidder"
        if split := [name for name, count in counts.items() if count > 1]:
            which = ", ".join(split) if len(split) <= 3 else counted(len(split), "lot")
            changes += f". Nobody has bid for all of {which}, so there it is as few as have"
        rules = (Rule(RuleKind.MOST_SUPPLIERS, count, group=name) for name, count in counts.items())
        yield _with_rules(problem, "One winner for each lot", changes, rules)


def _two_sources(problem: Problem, open_to: dict[int, set[int]]) -> Iterator[Variation]:
    lines = [
        line
        for line, suppliers in open_to.items()
        if len(suppliers) > 1 and (volumes(problem)[line] >= 2 or not problem.products[line].whole_units)
    ]
    if lines:
        changes = f"No bidder gets more than {percent(MAIN_SHARE)} of a line"
        if single := len(open_to) - len(lines):
            changes += f", but for {counted(single, 'line')} with one bid or one unit"
        rules = (Rule(RuleKind.MOST_SHARE, MAIN_SHARE, product=line) for line in lines)
        yield _with_rules(problem, "Two sources for each line", changes, rules)


def _fewest_by_capacity(problem: Problem, lines: Sequence[int]) -> int:
    def fewest(wanted: float, capacities: Iterable[float]) -> int:
        return 1 + sum(total < wanted - TOLERANCE for total in accumulate(sorted(capacities, reverse=True)))

    load = sum(volumes(problem)[line] * problem.products[line].size for line in lines)
    counts = [fewest(load, (delivery.total_capacity for delivery in problem.deliveries[0]))]
    for line in lines:
        capacities: dict[int, float] = defaultdict(float)
        for offer in (problem.offers[i] for i in problem.product_offers[line]):
            capacities[offer.supplier] += offer.most_order
        counts.append(fewest(volumes(problem)[line], capacities.values()))
    return max(counts)


def _fewest_to_cover(lines: Sequence[set[int]]) -> tuple[int, int]:
    """Of suppliers that between them have bid for every line: a number that does it, and a proven least."""
    if not lines or set.intersection(*lines):
        return 1, 1
    from scipy.optimize import LinearConstraint, milp  # Slow to load.

    suppliers = sorted(set().union(*lines))
    bids = np.array(
        [[supplier in line for supplier in suppliers] for line in set(map(frozenset, lines))], float
    )
    ones, rows = np.ones(len(suppliers)), LinearConstraint(np.unique(bids, axis=0), lb=1)
    found = milp(ones, integrality=ones, bounds=(0, 1), constraints=rows, options={"node_limit": _MOST_NODES})
    least = max(math.ceil((found.mip_dual_bound or 0.0) - TOLERANCE), 2)
    return len(suppliers) if found.fun is None else round(found.fun), least
