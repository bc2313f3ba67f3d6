"""The sheets Award and Targets: each line with its winner and the reason, and what each bidder would need."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from xlsolver.analysis.tenders.award import Awarded, Target, Tender
from xlsolver.analysis.tenders.outsiders import Entry
from xlsolver.problem.terms import Problem
from xlsolver.workbook.layout import Content, Sheet
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page

KEY, TARGETS = "Award", "Targets"

_NO_GROUP = "(no lot)"
_PRICE = styles.number("#,##0.00???")
_SIGNED = styles.number("#,##0.00;-#,##0.00")
_AWARD_PURPOSE = (
    "Prices are for one of your own units, before rebates. What a move would cost is for that line alone,"
    " with the rest of the award held."
)
_TARGETS_PURPOSE = (
    "For your eyes only: Next round makes each bidder's own file. A target is the highest price, in the"
    " bidder's own terms, at which giving it that line would cost no more in all, with the rest"
    " of the award held."
)


class Total(NamedTuple):
    name: str
    lines: int
    value: float
    last_value: float | None
    """This and the saving are of the lines that have a last price."""
    saving: float | None


def total_of(name: str, lines: Sequence[Awarded]) -> Total:
    known = [(line.last_value, line.value) for line in lines if line.last_value is not None]
    last = sum(last for last, _ in known) if known else None
    saving = None if last is None else last - sum(value for _, value in known)
    return Total(name, len({line.product for line in lines}), sum(line.value for line in lines), last, saving)


def _grouped(lines: Iterable[Awarded], name_of: Callable[[Awarded], str]) -> dict[str, list[Awarded]]:
    groups = defaultdict(list)
    for line in lines:
        groups[name_of(line)].append(line)
    return groups


def by_supplier(problem: Problem, tender: Tender) -> dict[str, list[Awarded]]:
    """The largest first."""
    groups = _grouped(tender.lines, lambda line: problem.suppliers[line.supplier].name)
    return dict(sorted(groups.items(), key=lambda group: -sum(line.value for line in group[1])))


def by_group(problem: Problem, tender: Tender) -> dict[str, list[Awarded]]:
    if not problem.groups:
        return {}
    return _grouped(tender.lines, lambda line: problem.products[line.product].group or _NO_GROUP)


def totals_table(
    page: Page, corner: str, groups: dict[str, list[Awarded]], name: str, most: int | None = None
) -> None:
    """Past `most` rows, the rest share the last."""
    parts = list(groups.items())
    if most and len(parts) > most:
        rest = [line for _, lines in parts[most - 1 :] for line in lines]
        parts[most - 1 :] = [(f"{len(parts) - most + 1:,} others", rest)]
    whole = total_of("Total", [line for _, lines in parts for line in lines])

    def row(one: Total) -> Sequence[Content]:
        saved = one.saving / one.last_value if one.saving is not None and one.last_value else None
        shown = one.name, one.value, one.value / whole.value if whole.value else None, one.lines
        return (*shown, one.last_value, one.saving, saved) if whole.saving is not None else shown

    columns = [
        Column(corner),
        Column("Value", styles.MONEY),
        Column("Share", styles.PERCENT),
        Column("Lines", styles.WHOLE),
    ]
    if whole.saving is not None:
        columns += [
            Column("At last prices", styles.MONEY),
            Column("Saving", _SIGNED),
            Column("Saving %", styles.PERCENT),
        ]
    page.table(columns, [row(total_of(*part)) for part in parts], row(whole), name=name)


def award_sheet(inputs: Inputs, tender: Tender) -> Sheet:
    problem, lines = inputs.task.problem, tender.lines
    title = "Provisional award, line by line" if inputs.questions else "Award, line by line"
    page = Page(KEY, title, [24, 16, 16, 12, 12, 13, 13, 12, 12, 16, 13, 70], _AWARD_PURPOSE)
    page.section("By supplier")
    totals_table(page, "Supplier", by_supplier(problem, tender), "Award_Suppliers")
    if groups := by_group(problem, tender):
        page.section("By lot")
        totals_table(page, "Lot", groups, "Award_Lots")
    page.section("Lines")
    columns = [
        *(Column("Product"), Column("Lot"), Column("Winner")),
        Column("Quantity", styles.quantity(line.quantity for line in lines)),
        Column("Unit"),
        *(
            Column("Last price", _PRICE),
            Column("Price", _PRICE),
            Column("Value", styles.MONEY),
            Column("Saving", _SIGNED),
        ),
        *(
            Column("Runner-up"),
            Column("It would add", _SIGNED),
            Column("Why the lowest bid lost", styles.REMARK),
        ),
    ]
    rows = [
        (
            problem.products[line.product].name,
            problem.products[line.product].group or None,
            problem.suppliers[line.supplier].name,
            *(line.quantity, problem.products[line.product].unit or None),
            *(line.last_price, line.unit_price, line.value, line.saving),
            runner_up(problem, line),
            None if line.runner_up is None else "barred" if line.runner_up.obstacle else line.runner_up.extra,
            inputs.describe(line.why),
        )
        for line in lines
    ]
    page.table(columns, rows, name="Award_Lines", filtered=True)
    return page.sheet


def runner_up(problem: Problem, line: Awarded) -> str | None:
    return None if line.runner_up is None else problem.suppliers[line.runner_up.supplier].name


def targets_sheet(inputs: Inputs, tender: Tender) -> Sheet:
    problem = inputs.task.problem
    page = Page(TARGETS, "Targets", [22, 24, 12, 12, 12, 10, 16, 56], _TARGETS_PURPOSE)
    if tender.outsiders:
        page.section("Bidders outside the award")
        for entry in tender.outsiders:
            page.put(page.row, 1, problem.suppliers[entry.supplier].name, styles.TEXT)
            page.wrapped(page.row, 2, entry_in_words(entry), styles.LONG_TEXT)
            page.row += 1
    page.section("Each bid that lost")
    columns = [
        *(
            Column("Bidder"),
            Column("Product"),
            Column("Quantity", styles.quantity(one.quantity for one in tender.targets)),
        ),
        *(
            Column("Price", _PRICE),
            Column("Target", _PRICE),
            Column("Cut", styles.PERCENT),
            Column("Quoted in"),
        ),
        Column("Why there is no target", styles.REMARK._replace(wrap=False)),
    ]
    rows = [
        (
            problem.suppliers[one.supplier].name,
            problem.products[one.product].name,
            *(one.quantity, one.price, one.target),
            1 - one.target / one.price if one.target and one.price else None,
            _terms(problem, one) or None,
            why_no_target(one) or None,
        )
        for one in tender.targets
    ]
    page.table(columns, rows, name="Award_Targets", filtered=True)
    return page.sheet


def entry_in_words(entry: Entry) -> str:
    if entry.cut is None:
        return "No cut was found at which it would get in."
    lines = f"{entry.lines:,} line{'' if entry.lines == 1 else 's'}"
    if not entry.cut:
        return f"It could have {lines} at its present prices for no more in all."
    # Rounded up, so that the cut shown is enough.
    cut = f"{-(-entry.cut * 1000 // 1) / 10:g}%"
    doubt = "" if entry.is_least else " A smaller one might."
    return f"A cut of {cut} on all its prices would get it in, with {lines}.{doubt}"


def why_no_target(target: Target) -> str:
    if target.target is not None:
        return ""
    return (
        f"At any price: {target.obstacle.text}."
        if target.obstacle
        else "This line alone cannot pay for the change."
    )


def _terms(problem: Problem, target: Target) -> str:
    quoted = problem.offers[target.offer].quoted
    unit = " ".join(filter(None, (f"{quoted.per:g} x" if quoted.per != 1 else "", quoted.unit))).removesuffix(
        " x"
    )
    return " ".join(
        filter(
            None, (quoted.currency or problem.currency, unit and (unit if unit == "each" else f"per {unit}"))
        )
    )
