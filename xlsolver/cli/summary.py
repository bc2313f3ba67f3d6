"""The few lines that end a run."""

from collections.abc import Iterator, Sequence

from xlsolver.analysis.findings import Findings, WhatIf
from xlsolver.api.runs import Run
from xlsolver.cli.terminal import counted
from xlsolver.problem.costs import money_total
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Problem
from xlsolver.problem.wording import amount, cents
from xlsolver.workbook.questions import open_in_words
from xlsolver.workbook.report.award import entry_in_words
from xlsolver.workbook.report.award_summary import award_in_words, in_money, no_award
from xlsolver.workbook.report.changes import change_rows, changes_in_words
from xlsolver.workbook.report.shortfalls import leading_shortfalls
from xlsolver.workbook.report.status import COST_LABELS, status_sentence

_MOST_LISTED = 8


def lines(run: Run) -> Iterator[str]:
    if not run.findings.is_comparison:
        yield from _plan(run)
    if tender := run.findings.tender:
        yield from award_in_words(run.inputs, run.findings, tender)
        suppliers = run.inputs.task.problem.suppliers
        yield from _few(
            [f"{suppliers[one.supplier].name} is out. {entry_in_words(one)}" for one in tender.outsiders]
        )
    if run.findings.what_ifs and tender:
        yield from _other_ways(run.inputs.task.problem, run.findings)
    elif run.findings.what_ifs:
        yield from _variations(run.findings.what_ifs)
    own = run.findings.solution.price
    yield from _few([_rule_cost(one, own) for one in run.findings.without_rules if one.solution.plan])
    if run.findings.what_ifs and run.inputs.questions:
        yield f"These costs are provisional: {open_in_words(run.inputs.questions)}."
    yield from _few([f"Note: {note}" for note in run.notes])
    saved = f"The results are in {run.saved_to}" if run.saved_to else "Nothing was written"
    yield f"{saved} ({run.seconds:.1f} s)"


def _plan(run: Run) -> Iterator[str]:
    found, describe = run.findings, run.inputs.describe
    solution, price = found.solution, found.solution.price
    if price and found.tender:
        yield f"Total cost: {cents(money_total(price.costs))}"
        yield from _costs({kind: cost for kind, cost in price.costs.items() if kind != "weighting"})
        if "weighting" in price.costs:
            yield f"With weighting, which nobody is paid: {cents(price.total)}"
    elif price:
        yield f"Expected total cost: {cents(price.total)}"
        yield from _costs(price.costs)
        if "weighting" in price.costs:
            yield f"Without weighting, which nobody is paid: {cents(money_total(price.costs))}"
    yield status_sentence(solution, run.inputs.questions)
    yield from leading_shortfalls(run.inputs, solution)
    yield from map(describe, solution.reasons)
    if solution.plan and solution.plan.orders.any():
        yield _orders(run.inputs.task.problem, solution.plan)
    if solution.plan and run.inputs.last_plan:
        yield changes_in_words(run.inputs, change_rows(run.inputs, solution.plan))
    if price and price.emissions:
        yield f"Emissions: {amount(round(sum(price.emissions.values()), 1))}."
    if risk := found.risk:
        yield f"Simulated cost: {risk.mean:,.0f} on average, and {risk.worst_mean:,.0f} in the worst 5%."
    if rival := found.own_plan or found.policy:
        yield rival.verdict
    if found.own_plan:
        # The verdict has named the first.
        breaches = found.own_plan.price.breaches[1:]
        yield from _few([f"Your plan also breaks this: {describe(one)}" for one in breaches])
    yield from _few([f"Scenario {one.name} costs {cents(one.cost)}." for one in found.replays])


def _other_ways(problem: Problem, findings: Findings) -> Iterator[str]:
    """The figures of the sheet Award summary."""
    own, (base, *others) = findings.solution.price, findings.what_ifs
    assert own
    rows: list[tuple[str, ...]] = [
        ("", "Total cost", "Against this award", "With weighting", "Saving on last prices", "")
    ]
    for one in (base, *others):
        paid, more, saving = in_money(problem, one, own)
        weighted = one.difference if "weighting" in own.costs else None
        rows.append(
            (
                "This award" if one is base else one.name + " (breaks a rule)" * one.breaks_rules,
                no_award(one) if paid is None else cents(paid),
                *("" if by is None or one is base else f"{by:+,.2f}" for by in (more, weighted)),
                "" if saving is None else cents(saving),
                _remark(one),
            )
        )
    names, *figures, remarks = zip(*rows, strict=True)
    shown = [(column, max(map(len, column))) for column in figures if any(column[1:])]
    for row, name in enumerate(names):
        cells = (column[row].rjust(width) for column, width in shown)
        yield "  ".join([name.ljust(max(map(len, names))), *cells, remarks[row]]).rstrip()


def _remark(one: WhatIf) -> str:
    if one.other_method:
        return "by another method: compare the simulated costs"
    if one.solution.shortfalls:
        return "with shortfalls"
    if one.within_gap:
        return "no gap is proven" if one.solution.gap is None else "within the solver's gap"
    return ""


def _variations(what_ifs: Sequence[WhatIf]) -> Iterator[str]:
    if any(one.solution.price and "weighting" in one.solution.price.costs for one in what_ifs):
        yield "These costs are with weighting."
    rows = [("", "Planned", "Difference", "Simulated" if any(one.risk for one in what_ifs) else "", "")]
    for one in what_ifs:
        cost = one.solution.status if one.solution.cost is None else cents(one.solution.cost)
        difference = "" if one.difference is None or one.other_method else f"{one.difference:+,.2f}"
        rows.append((one.name, cost, difference, f"{one.risk.mean:,.0f}" if one.risk else "", _remark(one)))
    width = max(len(one.name) for one in what_ifs)
    for name, cost, difference, simulated, remark in rows:
        yield f"{name:{width}} {cost:>14} {difference:>13} {simulated:>11}  {remark}".rstrip()


def _rule_cost(without: WhatIf, own: Price | None) -> str:
    if without.saving is None:
        return f'Without the rule "{without.name}" there is a plan.'
    doubt = ", which is within the solver's gap" if without.within_gap else ""
    cost = cents(without.saving)
    if own and "weighting" in own.costs and (other := without.solution.price):
        cost = f"{cents(money_total(own.costs) - money_total(other.costs))}, or {cost} with weighting"
    return f'The rule "{without.name}" costs {cost}{doubt}.'


def _costs(costs: dict[str, float]) -> Iterator[str]:
    width = max(map(len, COST_LABELS.values()))
    return (
        f"  {COST_LABELS[kind]:{width}} {cents(cost):>16}" for kind, cost in costs.items() if round(cost, 2)
    )


def _orders(problem: Problem, plan: Plan) -> str:
    placed = [problem.offers[position] for position in plan.orders.nonzero()[0]]
    names = list(dict.fromkeys(problem.suppliers[offer.supplier].name for offer in placed))
    suppliers = ", ".join(names) if len(names) <= _MOST_LISTED else counted(len(names), "supplier")
    return f"{counted(len(placed), 'order line')} with {suppliers}."


def _few(lines: list[str]) -> list[str]:
    hidden = len(lines) - _MOST_LISTED
    return lines if hidden <= 1 else [*lines[:_MOST_LISTED], f"... and {hidden:,} more: --json has them all."]
