"""The buyer's award rules, budgets and spend rules, as limits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from xlsolver.problem import wording
from xlsolver.problem.measures import Limit, Measure, Weights
from xlsolver.problem.remembering import once_per_problem
from xlsolver.problem.terms import BANS, SPEND_SHARES, Fact, Problem, Product, Rule, RuleKind, Supplier
from xlsolver.problem.wording import amount, money, percent


def rule_limits(problem: Problem, rule: Rule, position: int) -> list[Limit]:
    stated = _RULES[rule.kind](problem, rule, f"rule_{position + 1}", (Fact("rule", rule=position),))
    return [replace(limit, product=rule.product) for limit in stated]


def products_of(problem: Problem, rule: Rule) -> list[int]:
    among = range(len(problem.products)) if rule.product is None else [rule.product]
    return [i for i in among if rule.covers(i, problem.products[i])]


def offers_under(problem: Problem, rule: Rule) -> list[int]:
    if rule.is_for_all:
        return list(range(len(problem.offers)))
    return [i for product in products_of(problem, rule) for i in problem.product_offers[product]]


def _of_product(problem: Problem, rule: Rule, positions: list[int]) -> list[int]:
    if rule.is_for_all:
        return positions
    products = set(products_of(problem, rule))
    return [i for i in positions if problem.offers[i].product in products]


def incumbents_of(suppliers: Sequence[Supplier], products: Sequence[Product], rule: Rule) -> tuple[int, ...]:
    """Of the rule's products. One that is only marked so counts for all together, or if none is named."""
    among = range(len(products)) if rule.product is None else [rule.product]
    named = {products[i].incumbent for i in among if rule.covers(i, products[i])}
    marks_count = rule.is_for_all or not any(product.incumbent for product in products)
    return tuple(
        i for i, one in enumerate(suppliers) if one.name in named or (marks_count and one.is_incumbent)
    )


def periods_of(problem: Problem, rule: Rule) -> Sequence[int]:
    return range(len(problem.periods)) if rule.periods is None else rule.periods


def suppliers_of(problem: Problem, rule: Rule) -> Sequence[int]:
    return range(len(problem.suppliers)) if rule.supplier is None else [rule.supplier]


def _for_product(problem: Problem, rule: Rule) -> str:
    name = rule.group if rule.product is None else problem.products[rule.product].name
    return f" for {name}" if name else ""


def _before(rule: Rule, supplier: int) -> float:
    return rule.before[supplier] if rule.before else 0.0


def counted_before(problem: Problem, rule: Rule) -> Sequence[float]:
    """By supplier, what was bought before the plan and counts towards a share."""
    if rule.kind in SPEND_SHARES and rule.is_for_all:
        return [supplier.spent for supplier in problem.suppliers]
    return rule.before or [0.0] * len(problem.suppliers)


def _suppliers_used(problem: Problem, rule: Rule, weight: float) -> Weights:
    suppliers = [one for one in suppliers_of(problem, rule) if not _before(rule, one)]
    if rule.is_for_all:
        return {Measure.CONTRACT: dict.fromkeys(suppliers, weight)}
    if rule.product is None:
        group = list(problem.groups).index(rule.group)
        return {Measure.IN_GROUP: {(supplier, group): weight for supplier in suppliers}}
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
    sign = 1.0 if rule.kind in (RuleKind.MOST_SHARE, RuleKind.MOST_SPEND_SHARE) else -1.0
    asked = "may have at most" if sign > 0 else "must have at least"
    is_money, before = rule.kind in SPEND_SHARES, counted_before(problem, rule)
    owners = {i: problem.offers[i].supplier for i in offers_under(problem, rule)}
    measure, quoting = Measure.SPEND if is_money else Measure.UNITS, sorted(set(owners.values()))
    if rule.is_for_all and not is_money:
        measure, owners = Measure.SUPPLIED, {supplier: supplier for supplier in quoting}
    whole = "the spend" if is_money else "the units ordered"

    def shortfall(excess: float) -> str:
        if is_money:
            return f"it has {money(excess)} too {'much' if sign > 0 else 'little'}"
        return f"it has {amount(excess)} units too {'many' if sign > 0 else 'few'}"

    for supplier in quoting if rule.supplier is None else [rule.supplier]:
        who = problem.suppliers[supplier].name
        yield Limit(
            f"{name}_{who}",
            {measure: {key: sign * ((owner == supplier) - rule.amount) for key, owner in owners.items()}},
            0.0 + sign * (rule.amount * sum(before) - before[supplier]),
            f"{who} {asked} {percent(rule.amount)} of {whole}{_for_product(problem, rule)}",
            shortfall,
            facts,
        )


def _must_use(problem: Problem, rule: Rule, name: str, facts: tuple[Fact, ...]) -> Iterator[Limit]:
    assert rule.supplier is not None
    asked = f"{problem.suppliers[rule.supplier].name} must be used{_for_product(problem, rule)}"
    most = 0.0 if _before(rule, rule.supplier) else -1.0
    yield Limit(name, _suppliers_used(problem, rule, -1.0), most, asked, lambda _: "it has no order", facts)


def banned_offers(problem: Problem, rule: Rule) -> list[int]:
    """The offers that a "never use" or an "only use" rule shuts."""
    barred = (
        {rule.supplier}
        if rule.kind is RuleKind.NEVER_USE
        else set(suppliers_of(problem, rule)) - set(rule.allowed)
    )
    return [
        i
        for i in offers_under(problem, rule)
        if problem.offers[i].supplier in barred
        and (rule.periods is None or problem.offers[i].period in rule.periods)
    ]


@once_per_problem
def bans(problem: Problem) -> dict[int, int]:
    """By offer position, the position of a rule that shuts it."""
    return {
        offer: position
        for position, rule in enumerate(problem.rules)
        if rule.kind in BANS
        for offer in banned_offers(problem, rule)
    }


@once_per_problem
def shut_offers(problem: Problem) -> set[int]:
    """The offers whose order is not open to choice: locked, or banned by a rule."""
    return {i for i, offer in enumerate(problem.offers) if offer.locked is not None}.union(bans(problem))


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


def _only_use(problem: Problem, rule: Rule, name: str, facts: tuple[Fact, ...]) -> Iterator[Limit]:
    names = [problem.suppliers[supplier].name for supplier in rule.allowed]
    who = f"{len(names)} named suppliers" if len(names) > 3 else " and ".join(names)
    yield Limit(
        name,
        {Measure.UNITS: dict.fromkeys(banned_offers(problem, rule), 1.0)},
        0.0,
        f"only {who} may be used{_for_product(problem, rule)}",
        lambda excess: f"others have orders for {amount(excess)} units",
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
    return rule.amount - (problem.suppliers[supplier].spent if rule.is_for_all else _before(rule, supplier))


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
    RuleKind.LEAST_SPEND_SHARE: _share,
    RuleKind.MOST_SPEND_SHARE: _share,
    RuleKind.ONLY_USE: _only_use,
    RuleKind.MUST_USE: _must_use,
    RuleKind.NEVER_USE: _never_use,
    RuleKind.BUDGET: _budget,
    RuleKind.GOODS_BUDGET: _budget,
    RuleKind.LEAST_SPEND: _spend,
    RuleKind.MOST_SPEND: _spend,
}
