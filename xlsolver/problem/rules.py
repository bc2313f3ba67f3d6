"""The buyer's award rules, budgets and spend rules, as limits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from xlsolver.problem import wording
from xlsolver.problem.measures import Limit, Measure, Weights
from xlsolver.problem.remembering import once_per_problem
from xlsolver.problem.terms import Fact, Problem, Rule, RuleKind
from xlsolver.problem.wording import amount, money, percent


def rule_limits(problem: Problem, rule: Rule, position: int) -> list[Limit]:
    stated = _RULES[rule.kind](problem, rule, f"rule_{position + 1}", (Fact("rule", rule=position),))
    return [replace(limit, product=rule.product) for limit in stated]


def _offers_under(problem: Problem, rule: Rule) -> list[int]:
    return list(range(len(problem.offers))) if rule.product is None else problem.product_offers[rule.product]


def _of_product(problem: Problem, rule: Rule, positions: list[int]) -> list[int]:
    return (
        positions
        if rule.product is None
        else [i for i in positions if problem.offers[i].product == rule.product]
    )


def periods_of(problem: Problem, rule: Rule) -> Sequence[int]:
    return range(len(problem.periods)) if rule.periods is None else rule.periods


def suppliers_of(problem: Problem, rule: Rule) -> Sequence[int]:
    return range(len(problem.suppliers)) if rule.supplier is None else [rule.supplier]


def _for_product(problem: Problem, rule: Rule) -> str:
    return "" if rule.product is None else f" for {problem.products[rule.product].name}"


def _before(rule: Rule, supplier: int) -> float:
    return rule.before[supplier] if rule.before else 0.0


def _suppliers_used(problem: Problem, rule: Rule, weight: float) -> Weights:
    suppliers = [one for one in suppliers_of(problem, rule) if not _before(rule, one)]
    if rule.product is None:
        return {Measure.CONTRACT: dict.fromkeys(suppliers, weight)}
    return {Measure.SOURCED: {(supplier, rule.product): weight for supplier in suppliers}}


def _supplier_count(problem: Problem, rule: Rule, name: str, facts: tuple[Fact, ...]) -> Iterator[Limit]:
    sign = 1.0 if rule.kind is RuleKind.MOST_SUPPLIERS else -1.0
    suppliers = f"{amount(rule.amount)} supplier{'' if rule.amount == 1 else 's'}"
    asked = f"at most {suppliers} may be used" if sign > 0 else f"at least {suppliers} must be used"
    yield Limit(
        name,
        _suppliers_used(problem, rule, sign),
        sign * max(rule.amount - sum(map(bool, rule.before)), 0.0),
        asked + _for_product(problem, rule),
        lambda excess: f"the plan uses {amount(rule.amount + sign * excess)}",
        facts,
    )


def _share(problem: Problem, rule: Rule, name: str, facts: tuple[Fact, ...]) -> Iterator[Limit]:
    sign = 1.0 if rule.kind is RuleKind.MOST_SHARE else -1.0
    asked = "may have at most" if sign > 0 else "must have at least"
    measure, owners = Measure.UNITS, {i: problem.offers[i].supplier for i in _offers_under(problem, rule)}
    quoting = sorted(set(owners.values()))
    if rule.product is None:
        measure, owners = Measure.SUPPLIED, {supplier: supplier for supplier in quoting}
    for supplier in quoting if rule.supplier is None else [rule.supplier]:
        who = problem.suppliers[supplier].name
        yield Limit(
            f"{name}_{who}",
            {measure: {key: sign * ((owner == supplier) - rule.amount) for key, owner in owners.items()}},
            0.0 + sign * (rule.amount * sum(rule.before) - _before(rule, supplier)),
            f"{who} {asked} {percent(rule.amount)} of the units ordered{_for_product(problem, rule)}",
            lambda excess: f"it has {amount(excess)} units too {'many' if sign > 0 else 'few'}",
            facts,
        )


def _must_use(problem: Problem, rule: Rule, name: str, facts: tuple[Fact, ...]) -> Iterator[Limit]:
    assert rule.supplier is not None
    asked = f"{problem.suppliers[rule.supplier].name} must be used{_for_product(problem, rule)}"
    most = 0.0 if _before(rule, rule.supplier) else -1.0
    yield Limit(name, _suppliers_used(problem, rule, -1.0), most, asked, lambda _: "it has no order", facts)


def banned_offers(problem: Problem, rule: Rule) -> list[int]:
    """The offers that a "never use" rule shuts."""
    return [
        i
        for i in _offers_under(problem, rule)
        if problem.offers[i].supplier == rule.supplier
        and (rule.periods is None or problem.offers[i].period in rule.periods)
    ]


@once_per_problem
def shut_offers(problem: Problem) -> set[int]:
    """The offers whose order is not open to choice: locked, or banned by a rule."""
    bans = (rule for rule in problem.rules if rule.kind is RuleKind.NEVER_USE)
    locked = {i for i, offer in enumerate(problem.offers) if offer.locked is not None}
    return locked.union(*(banned_offers(problem, rule) for rule in bans))


def _never_use(problem: Problem, rule: Rule, name: str, facts: tuple[Fact, ...]) -> Iterator[Limit]:
    assert rule.supplier is not None
    during = f" in {', '.join(wording.when(problem, t) for t in rule.periods)}" if rule.periods else ""
    yield Limit(
        name,
        {Measure.UNITS: dict.fromkeys(banned_offers(problem, rule), 1.0)},
        0.0,
        f"{problem.suppliers[rule.supplier].name} may not be used{_for_product(problem, rule)}{during}",
        lambda excess: f"it has orders for {amount(excess)} units",
        facts,
    )


def budget_name(problem: Problem, rule: Rule) -> str:
    """Such as "the goods budget with S1"."""
    whose = "" if rule.supplier is None else f" with {problem.suppliers[rule.supplier].name}"
    return f"the {rule.kind}{whose}{_for_product(problem, rule)}"


def _budget(problem: Problem, rule: Rule, name: str, facts: tuple[Fact, ...]) -> Iterator[Limit]:
    for period in periods_of(problem, rule):
        deliveries = [(period, supplier) for supplier in suppliers_of(problem, rule)]
        offers = _of_product(
            problem, rule, [i for one in deliveries for i in problem.delivery_offers.get(one, ())]
        )
        weights: Weights = {Measure.SPEND: dict.fromkeys(offers, 1.0)}
        if rule.kind is RuleKind.BUDGET:
            weights[Measure.DELIVERY_COST] = dict.fromkeys(deliveries, 1.0)
            if line_costs := [(i, cost) for i in offers if (cost := problem.offers[i].line_cost)]:
                weights[Measure.LINES] = dict(line_costs)
        yield Limit(
            f"{name}_{period + 1}",
            weights,
            rule.amount,
            f"{budget_name(problem, rule)} for {wording.when(problem, period)} is {money(rule.amount)}",
            lambda excess: f"the orders cost {money(excess)} more",
            facts,
        )


def spend_left(problem: Problem, rule: Rule, supplier: int) -> float:
    """A spend rule's amount, less what was spent before the plan."""
    return rule.amount - (
        problem.suppliers[supplier].spent if rule.product is None else _before(rule, supplier)
    )


def _spend(problem: Problem, rule: Rule, name: str, facts: tuple[Fact, ...]) -> Iterator[Limit]:
    sign = 1.0 if rule.kind is RuleKind.MOST_SPEND else -1.0
    asked = "at most {} may be spent" if sign > 0 else "at least {} must be spent"
    for supplier in suppliers_of(problem, rule):
        who, left = problem.suppliers[supplier].name, spend_left(problem, rule, supplier)
        before = f", counting the {money(rule.amount - left)} spent before" if left != rule.amount else ""
        yield Limit(
            f"{name}_{who}",
            {
                Measure.SPEND: dict.fromkeys(
                    _of_product(problem, rule, problem.supplier_offers[supplier]), sign
                )
            },
            # A cap that is already passed leaves nothing to spend, but bars no plan.
            sign * max(left, 0.0),
            f"{asked.format(money(rule.amount))} with {who}{_for_product(problem, rule)}{before}",
            lambda excess: f"the plan spends {money(excess)} too {'much' if sign > 0 else 'little'}",
            (*facts, Fact("spent", supplier=supplier)) if before else facts,
        )


_RULES = {
    RuleKind.LEAST_SUPPLIERS: _supplier_count,
    RuleKind.MOST_SUPPLIERS: _supplier_count,
    RuleKind.LEAST_SHARE: _share,
    RuleKind.MOST_SHARE: _share,
    RuleKind.MUST_USE: _must_use,
    RuleKind.NEVER_USE: _never_use,
    RuleKind.BUDGET: _budget,
    RuleKind.GOODS_BUDGET: _budget,
    RuleKind.LEAST_SPEND: _spend,
    RuleKind.MOST_SPEND: _spend,
}
