"""Terms as sentences, one for each kind of term, supplier and product."""

from collections import defaultdict
from dataclasses import replace

from xlsolver.optimize.conflicts.phrases import counted, listed, sentence
from xlsolver.problem.limits import limits
from xlsolver.problem.terms import Fact, Problem, RuleKind
from xlsolver.problem.wording import Remark, amount, goods, money, when

_MOST_OF_A_KIND = 6

# In the order of telling. Terms with no words here are limits, which bring their own.
_CLAUSES = {
    "alternative_cost": "{product} needs {amounts}, and there is no alternative cost",
    "safety_stock": "{product} has a safety stock of {amounts}",
    "closing_stock": "{product} has a closing stock of {amounts}",
    "service_level": "",
    "rule": "",
    "emission_cap": "",
    "locked": "the order of {product} from {supplier} is locked at {amounts}",
    "capacity": "{supplier} has a capacity for {product} of {amounts}",
    "joint_capacity": "{supplier} has a capacity for all articles of {product} of {amounts}",
    "minimum_order": "{supplier} has a minimum order for {product} of {amounts}",
    "prices": "the prices of {supplier} for {product} start at a quantity of {amounts}",
    "pack_size": "{supplier} sells {product} in packs of {amounts}",
    "minimum_order_value": "{supplier} has a minimum order value of {amounts}",
    "warehouse_capacity": "the warehouse capacity for {product} is {amounts}",
    "shared_capacity": "the shared warehouse has a room of {amounts}",
    "lead_time": "{supplier} has a lead time of {amounts} for {product}",
    "opening_stock": "{product} has an opening stock of {amounts}",
    "on_order": "{product} is on order: {amounts}",
    "whole_units": "{product} comes in whole units",
}
_IN_BRIEF = {
    "alternative_cost": "The demand for {} has no alternative cost.",
    "locked": "The locked orders of {}.",
    "prices": "The first price tiers of {}.",
    "on_order": "The goods on order of {}.",
}


def describe(problem: Problem, terms: list[Fact]) -> list[Remark]:
    kinds: dict[str, dict[Fact, list[Fact]]] = {term: defaultdict(list) for term in _CLAUSES}
    for fact in sorted(terms, key=lambda fact: ([key or 0 for key in fact[1:5]], fact.article or "")):
        kinds[fact.term][fact._replace(period=None)].append(fact)
    remarks = []
    for groups in kinds.values():
        if len(groups) > _MOST_OF_A_KIND:
            remarks.append(Remark(_in_brief(problem, list(groups)), _cells(list(groups))))
        else:
            remarks += (Remark(sentence(_clause(problem, facts)), _cells(facts)) for facts in groups.values())
    return remarks


def rule_clause(problem: Problem, position: int) -> str:
    """For any rule but a budget."""
    rule = problem.rules[position]
    clause = limits(replace(problem, rules=(replace(rule, supplier=rule.supplier or 0),)))[-1].demands
    if rule.supplier is None and rule.kind in (RuleKind.LEAST_SHARE, RuleKind.MOST_SHARE):
        return "each supplier" + clause.removeprefix(problem.suppliers[0].name)
    return clause


def _cells(facts: list[Fact]) -> tuple[Fact, ...]:
    """A missing alternative cost has no cell, but the demand does."""
    return tuple(fact._replace(term="demand") if fact.term == "alternative_cost" else fact for fact in facts)


def _names(problem: Problem, fact: Fact) -> dict[str, str]:
    return {
        "product": "" if fact.product is None else goods(problem, fact.product, fact.article),
        "supplier": "" if fact.supplier is None else problem.suppliers[fact.supplier].name,
    }


def _periods(problem: Problem, facts: list[Fact]) -> str:
    return listed(when(problem, fact.period or 0) for fact in facts)


def _in_brief(problem: Problem, facts: list[Fact]) -> str:
    term = facts[0].term
    if term == "rule":
        return f"{counted(len(facts), 'rule')} together."
    names = listed(_names(problem, fact)["product"] or _names(problem, fact)["supplier"] for fact in facts)
    return _IN_BRIEF.get(term, f"The {term.replace('_', ' ')} of {{}}.").format(names)


def _clause(problem: Problem, facts: list[Fact]) -> str:
    """For facts that differ only in their period."""
    first = facts[0]
    if first.term == "alternative_cost":
        # A period that needs nothing can still matter, since an alternative bought then could be stored.
        needing = [one for one in facts if problem.needs[one.period or 0][one.product or 0].demand.mean]
        if not needing:
            return (
                f"{_names(problem, first)['product']} has no alternative cost in {_periods(problem, facts)}"
            )
        facts = needing
    if clause := _CLAUSES[first.term]:
        return clause.format(
            amounts=listed(_amount(problem, fact) for fact in facts), **_names(problem, first)
        )
    if first.rule is None:
        return next(limit.demands for limit in limits(problem) if first in limit.facts)
    if (rule := problem.rules[first.rule]).kind is RuleKind.BUDGET:
        return f"the budget is {money(rule.amount)} in {_periods(problem, facts)}"
    return rule_clause(problem, first.rule)


def _amount(problem: Problem, fact: Fact) -> str:
    term, period, supplier, product, _, article = fact
    if term == "lead_time":
        offers = (problem.offers[i] for i in problem.product_offers[product or 0])
        return counted(max(one.lead_time for one in offers if one.supplier == supplier), "period")
    if period is None:
        return amount(getattr(problem.products[product or 0], term))
    if supplier is not None and product is not None:
        offers = (problem.offers[i] for i in problem.offers_at[period, supplier, product])
        offer = next(one for one in offers if article in (None, one.article))
        value = amount(offer.prices.starts[0] if term == "prices" else getattr(offer, term))
    elif supplier is not None:
        value = money(problem.deliveries[period][supplier].minimum_order_value)
    elif product is None:
        value = amount(problem.shared_capacity[period])
    elif term != "alternative_cost":
        value = amount(getattr(problem.needs[period][product], term))
    else:
        demand = problem.needs[period][product].demand
        varies = problem.uses_recourse(product) and demand.std_dev
        value = f"up to {amount(demand.highest)}" if varies else amount(demand.mean)
    return f"{value} in {when(problem, period)}"
