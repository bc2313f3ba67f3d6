"""The award on one printed page, for someone who will read nothing else."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from xlsolver.analysis.findings import Findings, WhatIf
from xlsolver.analysis.notes.token_awards import token_award_cases
from xlsolver.analysis.tenders.award import Tender, saving_on_last_prices
from xlsolver.analysis.tenders.lines import volumes
from xlsolver.optimize.conflicts.phrases import counted, listed
from xlsolver.problem.costs import money_total
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Problem
from xlsolver.problem.wording import money
from xlsolver.workbook.layout import Content, Sheet
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.report import award, styles
from xlsolver.workbook.report.page import Column, Page
from xlsolver.workbook.report.status import COST_LABELS, status_sentence
from xlsolver.workbook.report.what_if import weight

KEY = "Award summary"

# So many rows still fit on the page.
_MOST_SUPPLIERS, _MOST_GROUPS, _MOST_VARIATIONS, _MOST_RULES = 7, 6, 11, 3


class InMoney(NamedTuple):
    """Another way to award, without weighting."""

    cost: float | None
    more: float | None
    """Against the award."""
    saving: float | None
    """On last prices."""


def in_money(problem: Problem, way: WhatIf, own: Price) -> InMoney:
    plan, price = way.solution.plan, way.solution.price
    if plan is None or price is None:
        return InMoney(None, None, None)
    paid = money_total(price.costs)
    more = round(paid - money_total(own.costs), 2) + 0.0
    return InMoney(paid, more, saving_on_last_prices(problem, plan, price))


def summary_sheet(inputs: Inputs, findings: Findings, tender: Tender) -> Sheet:
    problem, price = inputs.task.problem, findings.solution.price
    assert price
    page = Page(
        KEY, "Provisional award" if inputs.questions else "Recommended award", [42, 16, 15, 10, 16, 17, 14]
    )
    _cards(page, problem, price, tender)
    page.paragraph(" ".join(award_in_words(inputs, findings, tender)))
    if cautions := list(_cautions(inputs, findings, tender)):
        page.paragraph("\n".join(cautions), styles.WARNING)
    page.section("Who gets what")
    award.totals_table(page, "Supplier", award.by_supplier(problem, tender), "", _MOST_SUPPLIERS)
    if groups := award.by_group(problem, tender):
        page.row += 1
        award.totals_table(page, "Lot", groups, "", _MOST_GROUPS)
    _other_ways(page, problem, findings, tender)
    page.row += 1
    page.paragraph(_gap_in_words(inputs, findings), styles.HELP)
    return page.sheet


def _cards(page: Page, problem: Problem, price: Price, tender: Tender) -> None:
    currency = f" ({problem.currency})" if problem.currency else ""
    figure = styles.CARD._replace(number_format="#,##0")
    cards: list[tuple[str, str, Content, int]] = [
        ("Award_Cost", f"Total cost{currency}", money_total(price.costs), 1),
        ("Award_Saving", "Saving on last prices", "–" if tender.saving is None else tender.saving, 2),
        (
            "Award_Winners",
            f"Winners, of {len(problem.suppliers):,} bidders",
            len({one.supplier for one in tender.lines}),
            2,
        ),
        ("Award_Count", "Lines", len({one.product for one in tender.lines}), 2),
    ]
    column = 1
    for name, label, value, span in cards:
        page.put(page.row, column, label, styles.CARD_LABEL, span)
        page.sheet.names[name] = page.put(page.row + 1, column, value, figure, span)
        column += span
    page.sheet.heights |= {page.row: 22, page.row + 1: 36, page.row + 2: 6}
    page.row += 3


def award_in_words(inputs: Inputs, findings: Findings, tender: Tender) -> Iterator[str]:
    problem, price = inputs.task.problem, findings.solution.price
    assert price
    whole = award.total_of("", tender.lines)
    against = ""
    if whole.saving is not None and whole.last_value:
        known = len({line.product for line in tender.lines if line.last_price is not None})
        where = "" if known == whole.lines else f" on the {counted(known, 'line')} with one"
        size = f"{money(abs(whole.saving))} ({abs(whole.saving) / whole.last_value:.1%})"
        against = f", which is {size} {'less' if whole.saving >= 0 else 'more'} than at last prices{where}"
    yield f"The goods cost {money(whole.value)}{against}."
    others = [
        f"{COST_LABELS[kind].lower()} {money(cost)}"
        for kind, cost in price.costs.items()
        if kind not in ("purchase", "weighting") and round(cost, 2)
    ]
    if others:
        yield f"The total also has {', '.join(others)}{', which the saving leaves out' if against else ''}."
    if weighting := round(price.costs.get("weighting", 0.0), 2):
        yield f"A weighting of {money(weighting)} steered the choice, but nobody is paid it."
    held = {
        line.product
        for line in tender.lines
        if problem.suppliers[line.supplier].name == problem.products[line.product].incumbent
    }
    if known_lines := {line.product for line in tender.lines if problem.products[line.product].incumbent}:
        yield f"The incumbent keeps {len(held):,} of {counted(len(known_lines), 'line')}, at least in part."
    if gained := tender.round:
        who = listed(problem.suppliers[i].name for i in gained.new_prices) if gained.new_prices else "nobody"
        doubt = f", give or take {money(gained.doubt)}" if 0.005 <= gained.doubt < math.inf else ""
        if gained.doubt >= max(abs(gained.gain), 0.005):
            doubt = ", which is within the solver's gap"
        is_weighted = bool(round(gained.gain - gained.money_gain, 2))
        effect = f"{_gain_in_words(gained.gain)}{' with weighting' * is_weighted}{doubt}"
        if is_weighted:
            effect = f"{_gain_in_words(gained.money_gain)} in total cost (it {effect})"
        yield (
            f"In round {gained.number}, {who} changed {counted(sum(gained.new_prices.values()), 'price')}."
            f" That {effect}, and {counted(gained.lines_moved, 'line')} changed hands."
        )


def _gain_in_words(gain: float) -> str:
    return f"{'gained' if gain > -0.005 else 'lost'} {money(abs(gain))}"


def _cautions(inputs: Inputs, findings: Findings, tender: Tender) -> Iterator[str]:
    problem = inputs.task.problem
    if inputs.questions:
        yield f"Answer the sheet Questions before you award. First comes this: {inputs.questions[0].text}"
    if inputs.warnings:
        yield "Some inputs look odd: read the warnings at the end of the sheet Summary."
    if open_lines := volumes(problem).keys() - {line.product for line in tender.lines}:
        yield f"Nobody is awarded {listed(problem.products[i].name for i in sorted(open_lines))}."
    if len({one.payment_days for one in problem.suppliers}) > 1 and not problem.settings.cost_of_capital:
        yield "The bidders' payment days differ, but count for nothing until Settings has a Cost of capital."
    plan, price = findings.solution.plan, findings.solution.price
    if plan and price and (tokens := list(token_award_cases(problem, plan, price))):
        yield max(tokens, key=lambda case: case.size).text


def _other_ways(page: Page, problem: Problem, findings: Findings, tender: Tender) -> None:
    what_ifs, without_rules, own = findings.what_ifs[1:], findings.without_rules, findings.solution.price
    dearest = sorted(without_rules, key=lambda one: -(one.saving or 0.0))[:_MOST_RULES]
    named = [(one.name + " (breaks a rule)" * one.breaks_rules, one) for one in what_ifs[:_MOST_VARIATIONS]]
    named += [(f"Without: {one.name}", one) for one in dearest]
    if not named or own is None:
        return
    page.section("Other ways to award it")
    signed, is_weighted = styles.number("+#,##0.00;-#,##0.00;0.00"), "weighting" in own.costs
    has_saving = tender.saving is not None
    columns = [
        *(Column("Variation", styles.LONG_TEXT), Column("Total cost", styles.MONEY)),
        *(Column("Against this award", signed), Column("Winners", styles.WHOLE)),
        *[Column("Against it, with weighting", signed)] * is_weighted,
        Column("Difference is", styles.LONG_TEXT),
        *[Column("Saving on last prices", styles.MONEY)] * has_saving,
    ]
    rows = []
    for name, one in named:
        paid, more, saving = in_money(problem, one, own)
        figures = paid, more, len(one.spend) or None, *[one.difference] * is_weighted
        rows.append((name, *figures, weight(one) or no_award(one), *[saving] * has_saving))
    page.table(columns, rows)
    if left_out := len(what_ifs) + len(without_rules) - len(named):
        page.paragraph(f"The sheet Comparison has {left_out:,} more.", styles.HELP)


def no_award(one: WhatIf) -> str:
    return "no award possible" if one.solution.status == "infeasible" else "none found"


def _gap_in_words(inputs: Inputs, findings: Findings) -> str:
    solution = findings.solution
    said = status_sentence(solution, inputs.questions)
    if 0.005 <= solution.doubt < math.inf:
        said += f" That gap is {money(solution.doubt)}."
    if any(one.within_gap for one in (*findings.what_ifs, *findings.without_rules)):
        said += " A difference within the gap may come from the solver stopping early: do not decide on it."
    return f"{said} The sheet Award gives each line and its reason."
