"""Award rules that contradict each other, the locked orders or the offers."""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain, islice

from xlsolver.optimize.conflicts.describing import rule_clause
from xlsolver.optimize.conflicts.phrases import counted, listed, sentence
from xlsolver.problem.breaches import exceeds
from xlsolver.problem.terms import Fact, Problem, RuleKind
from xlsolver.problem.wording import Remark


def contradictions(problem: Problem, bans: dict[int, int]) -> Iterator[Remark]:
    """At most one for each product that rules name, and one for all products together."""
    # Earlier orders may have met a rule that the offers alone could not.
    if any(rule.before for rule in problem.rules):
        return
    by_product: dict[int | None, list[int]] = {}
    for position, rule in enumerate(problem.rules):
        if not rule.group:
            by_product.setdefault(rule.product, []).append(position)
    for product, own in by_product.items():
        scope = _Scope(problem, bans, product, own)
        yield from islice(
            chain(scope.lack_of_suppliers(), scope.too_many_suppliers(), scope.impossible_shares()), 1
        )


class _Scope:
    """One product, or all together, with the positions of its own rules."""

    def __init__(self, problem: Problem, bans: dict[int, int], product: int | None, own: list[int]) -> None:
        self.problem, self.bans, self.product, self.own = problem, bans, product, own
        self.offers = range(len(problem.offers)) if product is None else problem.product_offers[product]

    def rules(self, kind: RuleKind, of_each_product_too: bool = False) -> list[int]:
        is_wide = of_each_product_too and self.product is None
        return [
            i
            for i in (range(len(self.problem.rules)) if is_wide else self.own)
            if self.problem.rules[i].kind is kind
        ]

    def remark(self, rules: list[int], outcome: str, *facts: Fact) -> Remark:
        clauses = listed(rule_clause(self.problem, position) for position in rules)
        return Remark(
            sentence(f"{clauses}{outcome or ', which cannot all hold'}"),
            (*(Fact("rule", rule=i) for i in rules), *facts),
        )

    @cached_property
    def open_suppliers(self) -> set[int]:
        return {self.problem.offers[i].supplier for i in self.offers if i not in self.bans}

    @property
    def too_few(self) -> str:
        count = len(self.open_suppliers)
        return (
            f", but only {counted(count, 'supplier')} can be used"
            if count
            else ", but no supplier can be used"
        )

    @cached_property
    def locks(self) -> dict[int, Fact]:
        """By supplier, one of its locked orders."""
        offers = (self.problem.offers[i] for i in self.offers)
        return {one.supplier: one.fact("locked") for one in offers if one.locked}

    @property
    def must_order(self) -> bool:
        """Otherwise ordering nothing keeps to every share."""
        problem = self.problem
        demands = (
            problem.needs[0][i].demand.mean - problem.needs[0][i].on_order - problem.products[i].opening_stock
            for i in (range(len(problem.products)) if self.product is None else [self.product])
            if problem.needs[0][i].alternative_cost is None
            and not problem.products[i].service_level
            and not problem.may_wait(0, i)
        )
        return bool(
            self.locks or self.rules(RuleKind.MUST_USE, True) or any(exceeds(units, 0.0) for units in demands)
        )

    def lack_of_suppliers(self) -> Iterator[Remark]:
        for position in self.rules(RuleKind.MUST_USE):
            if (supplier := self.problem.rules[position].supplier) not in self.open_suppliers:
                bans = {self.bans[i] for i in self.offers if self.problem.offers[i].supplier == supplier}
                yield self.remark([position, *sorted(bans)], "" if bans else ", but it has no such offer")
        for position in self.rules(RuleKind.LEAST_SUPPLIERS):
            if self.problem.rules[position].amount > len(self.open_suppliers):
                bans = {
                    self.bans[i]
                    for i in self.offers
                    if self.problem.offers[i].supplier not in self.open_suppliers
                }
                yield self.remark([position, *sorted(bans)], self.too_few)

    def too_many_suppliers(self) -> Iterator[Remark]:
        rules = self.problem.rules
        for most in self.rules(RuleKind.MOST_SUPPLIERS):
            for least in self.rules(RuleKind.LEAST_SUPPLIERS, of_each_product_too=True):
                if rules[least].amount > rules[most].amount:
                    yield self.remark([least, most], "")
            musts = {rules[i].supplier: i for i in self.rules(RuleKind.MUST_USE, of_each_product_too=True)}
            locks = {supplier: fact for supplier, fact in self.locks.items() if supplier not in musts}
            if len(musts) + len(locks) > rules[most].amount:
                names = [self.problem.suppliers[supplier].name for supplier in locks]
                outcome = f", but orders with {listed(names)} are locked" if locks else ""
                yield self.remark([*musts.values(), most], outcome, *locks.values())

    def impossible_shares(self) -> Iterator[Remark]:
        if not self.must_order:
            return
        rules = self.problem.rules
        least = {rules[i].supplier: i for i in self.rules(RuleKind.LEAST_SHARE)}
        if exceeds(sum(rules[i].amount for i in least.values()), 1.0):
            yield self.remark(list(least.values()), ", which adds up to more than 100%")
        counts = {i: rules[i].amount for i in self.rules(RuleKind.MOST_SUPPLIERS)}
        for most in self.rules(RuleKind.MOST_SHARE):
            if rules[most].supplier is not None:
                continue
            if exceeds(1.0, rules[most].amount * len(self.open_suppliers)):
                yield self.remark([most], self.too_few)
            for position, count in counts.items():
                if exceeds(1.0, rules[most].amount * count):
                    yield self.remark([most, position], ", which leaves part of the units to nobody")
