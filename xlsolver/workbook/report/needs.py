"""The Needs sheet: how the demand for what is made becomes the need for what is bought."""

from collections.abc import Iterator
from itertools import groupby

from xlsolver.problem.task import Source, Task
from xlsolver.workbook.layout import Content, Sheet
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page

KEY = "Needs"

_PURPOSE = (
    "From the Recipes table. A part is needed in the period in which its parent is made."
    " For each one is the recipe's quantity, scrap included. Uncertain demands are shown at their means."
)
_MOST_CELLS = 300_000


def origin_of(task: Task, source: Source) -> str:
    if source.parent is None:
        return "its own demand"
    return "its stock" if source.parent == source.product else task.problem.products[source.parent].name


def needs_sheet(task: Task) -> Sheet | None:
    if not task.sources:
        return None
    problem, periods = task.problem, task.problem.periods
    page = Page(
        KEY, "Where each need comes from", [22, 22, 10, 12, 13, *[11] * min(len(periods), 5)], _PURPOSE
    )
    totals = [(product, [*sources]) for product, sources in groupby(task.sources, lambda one: one.product)]
    bought = sorted((one for one in totals if one[0] not in task.made), key=lambda one: one[0])
    # Of a very large plan only the first periods are shown. Total still counts them all.
    shown = periods[: max(_MOST_CELLS // (len(task.sources) + len(totals)), 1)]
    units = styles.quantity((amount for source in task.sources for amount in source.quantities), most=2)
    each = styles.quantity((source.each or 0 for source in task.sources), most=4)
    columns = [Column("Product"), Column("For"), Column("Unit"), Column("For each one", each)]
    columns += (Column(heading, units) for heading in ("Total", *shown))

    def rows(product: int, sources: list[Source]) -> Iterator[tuple[Content, ...]]:
        name, unit = problem.products[product].name, problem.products[product].unit
        for one in sources:
            yield (
                name,
                origin_of(task, one),
                unit,
                one.each,
                sum(one.quantities),
                *one.quantities[: len(shown)],
            )

    def total(product: int, sources: list[Source]) -> tuple[Content, ...]:
        amounts = [round(sum(parts), 9) for parts in zip(*(one.quantities for one in sources), strict=True)]
        terms, what = problem.products[product], "made" if product in task.made else "bought"
        return terms.name, what, terms.unit, None, sum(amounts), *amounts[: len(shown)]

    in_order = [one for one in totals if one[0] in task.made] + bought
    page.section("What is to be made, and the need for what is bought")
    page.table(
        [columns[0], Column("Kind"), columns[2], Column(""), *columns[4:]],
        [total(*one) for one in in_order],
        name="Plan_Needs",
    )
    page.section("Each need by its source")
    page.table(
        columns, [row for one in in_order for row in rows(*one)], name="Plan_NeedSources", filtered=True
    )
    return page.sheet
