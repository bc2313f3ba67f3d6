"""Terms as sentences, one for each kind of term, supplier and product."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from xlsolver.optimize.conflicts.phrases import counted, listed, sentence
from xlsolver.optimize.conflicts.relaxing import stated
from xlsolver.optimize.conflicts.terms import TERMS
from xlsolver.problem.limits import limits
from xlsolver.problem.rules import budget_name, rule_limits
from xlsolver.problem.terms import BUDGETS, SUPPLIER_COUNTS, Fact, Problem, RuleKind, Supplier
from xlsolver.problem.wording import Remark, amount, goods, money, when

_MOST_OF_A_KIND = 6
_RULES_TOLD_BEFORE = "emission_cap"


def describe(problem: Problem, terms: list[Fact]) -> list[Remark]:
    order = list(TERMS)
    order.insert(order.index(_RULES_TOLD_BEFORE), "rule")
    kinds: dict[str, dict[Fact, list[Fact]]] = {term: defaultdict(list) for term in order}
    for fact in sorted(terms, key=lambda fact: ([key or 0 for key in fact[1:5]], fact.article or "")):
        kinds[fact.term][fact._replace(period=None)].append(fact)
    remarks = []
    for term, groups in kinds.items():
        if len(groups) > _MOST_OF_A_KIND:
            remarks.append(Remark(_in_brief(problem, list(groups)), _cells(list(groups))))
        elif groups:
            values = stated(problem, [term] if term in TERMS else [])
            for facts in groups.values():
                remarks.append(Remark(sentence(_clause(problem, facts, values)), _cells(facts)))
    return remarks


def rule_clause(problem: Problem, position: int) -> str:
    """For any rule but a budget."""
    rule = problem.rules[position]
    if rule.supplier is not None or rule.kind in (*SUPPLIER_COUNTS, RuleKind.ONLY_USE):
        return rule_limits(problem, rule, position)[0].demands
    anyone = replace(problem, suppliers=(Supplier("each supplier"), *problem.suppliers[1:]))
    return rule_limits(anyone, replace(rule, supplier=0), position)[0].demands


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
    return (TERMS[term].in_brief or f"The {term.replace('_', ' ')} of {{}}.").format(names)


def _clause(problem: Problem, facts: list[Fact], values: dict[Fact, Any]) -> str:
    """For facts that differ only in their period."""
    first = facts[0]
    if first.rule is not None:
        if (rule := problem.rules[first.rule]).kind in BUDGETS:
            return f"{budget_name(problem, rule)} is {money(rule.amount)} in {_periods(problem, facts)}"
        return rule_clause(problem, first.rule)
    term, names = TERMS[first.term], _names(problem, first)
    if not term.clause:
        return next(limit.demands for limit in limits(problem) if first in limit.facts)
    if first.term != "alternative_cost":
        amounts = {fact: term.shown(values[fact]) for fact in facts}
    elif not (amounts := {fact: needed for fact in facts if (needed := _demand(problem, fact))}):
        # A period that needs nothing can still matter, since an alternative bought then could be stored.
        return f"{names['product']} has no alternative cost in {_periods(problem, facts)}"
    dated = (
        shown if one.period is None else f"{shown} in {when(problem, one.period)}"
        for one, shown in amounts.items()
    )
    return term.clause.format(amounts=listed(dated), **names)


def _demand(problem: Problem, fact: Fact) -> str:
    demand = problem.needs[fact.period or 0][fact.product or 0].demand
    if problem.uses_recourse(fact.product or 0) and demand.std_dev:
        return f"up to {amount(demand.highest)}"
    return amount(demand.mean) if demand.mean else ""
