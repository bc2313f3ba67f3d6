"""Which headings over prices are suppliers' names, and which are the buyer's own figures."""

import re
from collections.abc import Sequence
from statistics import median

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.headers.columns import Columns
from xlsolver.workbook.reading.headers.header_rows import Heading, Spot
from xlsolver.workbook.reading.values.given import given_in
from xlsolver.workbook.reading.values.labels import GUESSED, label_of, meaning, meanings, plain_words
from xlsolver.workbook.reading.values.names import quoted, text_of
from xlsolver.workbook.schema.keys import SUPPLIER
from xlsolver.workbook.schema.parts import Column
from xlsolver.workbook.schema.supply import PRICES, UNIT_PRICE

_NO_OFFER = re.compile(
    r"\b(estimates?|estimated|engineer'?s'? (est|opinion)|opinion of|should[- ]cost)\b"
    r"|schätzung|^column [a-z]+$|^(average|mean|median|lowest|low bid|benchmark|baseline)$"
    r"|\b(withdrawn|disqualified|rejected|non-? ?(responsive|compliant))\b",
    re.IGNORECASE,
)
_NO_NAME = """
    actual amount annual average award awarded baseline benchmark best bid bids budget budgeted cheapest
    cost count current delta diff difference engineer engineers estimated expected extended extension forecast
    gross high highest id in internal last length line list low lowest margin markup maximum mean median
    minimum month msrp needed net new old on order our ours own paid per percent plan pos position prev
    previous price prior product quantity quote rank rate rating required retail row rrp sales saving savings
    score section selling seq shelf size spec spread standard stock subtotal sum target tax total unit usage
    value historical historic history purchase reference comparison typical normal usual existing incumbent
    market index guide ceiling reserve projected planned variance vat volume vs weight width winning year
"""
_NO_NAME_WORDS = frozenset(_NO_NAME.split())
_UNLIKE = 3.0


def is_no_name(label: Value) -> bool:
    """ "Lowest bid" and "Engineer's Estimate" are none, though "Best Foods" may be."""
    words = plain_words(label_of(label).words)
    is_ordinary = any(word in _NO_NAME_WORDS for word in words) and all(
        word in _NO_NAME_WORDS or word.isdecimal() or given_in(word)[1] for word in words
    )
    return is_ordinary or makes_no_offer(label)


def makes_no_offer(name: Value) -> bool:
    """The buyer's own estimate, or a bid that is marked as out."""
    return bool(_NO_OFFER.search(text_of(name).replace("’", "'")))


def part_names_from_terms(columns: Columns) -> None:
    """ "Alder price" and "Price Birch" become Price under each of those names."""
    headings, table = columns.headings, columns.table
    if table is not PRICES or any(
        meaning(one.own.value, table) in (SUPPLIER, UNIT_PRICE)
        for one in headings.values()
        if not _name_in_brackets(one.own.value)
    ):
        return
    split = {
        column: halves for column, one in headings.items() if not one.group and (halves := _halves(one.own))
    }
    bidders = {
        name: spot for _, (name, spot) in reversed(split.items()) if meaning(spot.value, table) is UNIT_PRICE
    }
    if len(bidders) > 1 or any(columns.knows(SUPPLIER, name) for name in bidders):
        for column, (name, spot) in split.items():
            if name in bidders:
                headings[column] = Heading(spot, bidders[name]._replace(value=name))


def _name_in_brackets(value: Value) -> bool:
    unit = label_of(value).unit
    return bool(unit) and not given_in(unit)[1] and not re.search(r"(?i)\b(vat|tax|net|gross|incl?)\b", unit)


def _halves(spot: Spot) -> tuple[str, Spot] | None:
    words, unit = label_of(spot.value)
    if _name_in_brackets(spot.value):
        return (unit, spot._replace(value=words)) if meaning(words, PRICES) else None
    if meaning(spot.value, PRICES):
        return None
    gaps = list(re.finditer(r" ?[-–:/] |[ _]", words))
    ways = [(words[: gap.start()], words[gap.end() :]) for gap in gaps]
    for name, term in (*ways, *((after, before) for before, after in reversed(ways))):
        if any(isinstance(one.part, Column) and one.rank < GUESSED for one in meanings(term, PRICES)):
            return name, spot._replace(value=f"{term} ({unit})" if unit else term)
    return None


def warn_of_weak_evidence(columns: Columns, labels: Sequence[tuple[Spot, int]]) -> None:
    """For unlisted headings, each with its column. Like names over like prices vouch for each other."""
    at = [column for _, column in labels]
    initials = [label for label, _ in labels if re.fullmatch(r"[A-Z.]{2,5}", text_of(label.value))]
    for label, column in labels:
        ratios = [
            line[column] / median(others)  # type: ignore[operator]
            for line in columns.lines.values()
            if isinstance(line.get(column), float)
            and line[column]
            and (
                others := [
                    one for c in at if c != column and isinstance(one := line.get(c), float) and one > 0
                ]
            )
        ]
        is_odd = initials == [label] or not _NO_NAME_WORDS.isdisjoint(plain_words(text_of(label.value)))
        if len(labels) == 1 or is_odd or (ratios and not 1 / _UNLIKE <= median(ratios) <= _UNLIKE):
            cause = f"{quoted(label.value)} is read as a supplier, and its figures as prices."
            remedy = (
                "List it in Suppliers if so. If not, say in the table Columns what to read it as,"
                ' or "ignore".'
            )
            columns.warn(label, cause, remedy)
