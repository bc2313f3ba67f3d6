"""What a plan misses, and what would help."""

from collections import Counter

from xlsolver.analysis.findings import Findings
from xlsolver.optimize.conflicts.phrases import counted
from xlsolver.optimize.solution import Shortfall, Solution
from xlsolver.problem.terms import Problem
from xlsolver.problem.wording import amount, when
from xlsolver.workbook.layout import Sheet
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page
from xlsolver.workbook.report.rows import period_cell

KEY = "Shortfalls"

_MOST_LEADING = 5
_PURPOSE = (
    "The plan misses the least demand first, and then the least stock. Missed demand is lost, unless it has a"
    " backorder cost. A stock that stays low is listed in each period. What varies is an average."
)


def shortfalls_sheet(inputs: Inputs, findings: Findings) -> Sheet | None:
    problem, shortfalls = inputs.task.problem, findings.solution.shortfalls
    if not shortfalls:
        return None
    page = Page(KEY, "Shortfalls", [14, 20, 15, 13, 75], _PURPOSE)
    columns = [
        *(Column("Period"), Column("Product"), Column("Short of")),
        Column("Quantity", styles.quantity(one.quantity for one in shortfalls)),
        Column("What would help", styles.LONG_TEXT),
    ]
    rows = [
        (
            period_cell(problem, one.period),
            problem.products[one.product].name,
            one.kind,
            one.quantity,
            inputs.describe(one.help),
        )
        for one in shortfalls
    ]
    page.table(columns, rows, name="Plan_Shortfalls", filtered=True)
    return page.sheet


def leading_shortfalls(inputs: Inputs, solution: Solution, is_listed: bool = True) -> list[str]:
    """A line for each of a few products: missed demand before stock, and the earliest first.

    `is_listed` says that this solution has a Shortfalls sheet.
    """
    first: dict[int, Shortfall] = {}
    for one in sorted(solution.shortfalls, key=lambda one: one.kind != "demand"):
        first.setdefault(one.product, one)
    counts, lines = Counter(one.product for one in solution.shortfalls), []
    for product, one in list(first.items())[:_MOST_LEADING]:
        more = f", and has {counted(counts[product] - 1, 'more shortfall')}" * (counts[product] > 1)
        lines.append(f"{_in_words(inputs.task.problem, one)}{more}. {inputs.describe(one.help)}")
    if (others := len(first) - len(lines)) > 0:
        lines.append(f"{counted(others, 'more product')} also {'falls' if others == 1 else 'fall'} short.")
    if is_listed and len(solution.shortfalls) > min(len(first), _MOST_LEADING):
        lines.append("The Shortfalls sheet has the whole list.")
    return lines


def _in_words(problem: Problem, one: Shortfall) -> str:
    terms = problem.products[one.product]
    units = f"{amount(one.quantity)} {terms.unit}".rstrip()
    how = "short of its demand" if one.kind == "demand" else f"under its {one.kind}"
    return f"{terms.name} is {units} {how} in {when(problem, one.period)}"
