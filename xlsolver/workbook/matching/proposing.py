"""Reads the workbook as if every suggestion were confirmed, so that the reader restates their prices."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

from xlsolver.problem.wording import money
from xlsolver.records.matching.packs import read_pack
from xlsolver.records.matching.prices import Beside, Priced, beside_others
from xlsolver.records.matching.suggesting import Suggestion, suggest
from xlsolver.workbook.cells import Cells
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.matching.proposals import Proposal, Proposals
from xlsolver.workbook.reading.assembly import collector_paused
from xlsolver.workbook.reading.detection import Detector
from xlsolver.workbook.reading.finding.answers import log_for
from xlsolver.workbook.reading.restating import Restated
from xlsolver.workbook.reading.restating.contents import Sizer, is_repacked
from xlsolver.workbook.reading.tables.listing import naming_cells
from xlsolver.workbook.reading.tables.loading import Loader
from xlsolver.workbook.reading.tables.matches import ListLine, Match, is_reworded, lines_of
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.measures import measure_of
from xlsolver.workbook.reading.values.names import Names, loose_key, quoted
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.matching import MATCHES
from xlsolver.workbook.schema.recipes import COMPONENT, PARENT, RECIPES
from xlsolver.workbook.schema.supply import FROM_QUANTITY, PRICES, UNIT_PRICE

_MOST_UNLIKELY = 3_000
_LIKELY = 0.5
"""Of a product's name, for a line of a long list to be worth a look."""


@dataclass(eq=False)
class _Case:
    """One line on its way to a proposal."""

    line: ListLine
    match: Match
    """The stored one, where that still holds."""
    found: Suggestion
    is_sure: bool
    verdict: str
    is_new: bool
    contents: float | None = None
    unit: str = ""
    doubt: str = ""
    """Of its contents."""
    price: float | None = None
    is_shown: bool = True


class _Trial(Restated):
    def __init__(self, source: Cells) -> None:
        self.cases: list[_Case] = []
        self.forgotten: list[Match] = []
        """Decided rows of Matches whose lines no list has now."""
        super().__init__(Loader(source, log_for(source), Detector))

    def _match_lines(self, second_names: Mapping[str, str]) -> set[Row]:
        self._want_what_is_needed()
        recipes = self.loader.on_trial(RECIPES)
        self.wanted.add_needed(cell.value for cell in naming_cells(recipes, COMPONENT))
        self.wanted.leave_out(cell.value for cell in naming_cells(recipes, PARENT))
        self.bought = Names()
        for name in self.wanted.items:
            self.bought.add(name)
        lines = lines_of(self.rows(PRICES), second_names)
        remembered, self._products = self.matches.remembered(lines), list(self.wanted.items)
        suggestions = suggest([line.item for line in lines], list(self.wanted.items.values()), measure_of)
        left_out: set[Row] = set()
        self.cases = [*map(self._case, lines, map(remembered.get, lines), suggestions)]
        unlikely = [case for case in self.cases if not _is_likely(case)]
        for case in unlikely if len(unlikely) > _MOST_UNLIKELY else ():
            case.is_shown = False
        for case in self.cases:
            if case.is_shown and case.match.product and case.match.confirmed is not False:
                self.matches.apply(case.line, case.match)
            else:
                left_out.update(case.line.rows)
        used = set(remembered.values())
        self.forgotten = [one for one in self.matches.stored if one not in used and one.confirmed is not None]
        return left_out

    def _case(self, line: ListLine, stored: Match | None, found: Suggestion) -> _Case:
        own = self._position(line.name)
        if own is not None:
            others = tuple(one for one in (found.product, *found.others[:-1]) if one not in (own, None))
            found = Suggestion(
                own, tuple(one for one in others if one is not None), True, "your own name", 1.0
            )
        first = "" if found.product is None else self._products[found.product]
        blank = Match(
            line.supplier, line.article, line.wording, first, line.place, True if own is not None else None
        )
        if stored is None:
            return _Case(line, replace(blank, suggested=first), found, found.is_sure, found.verdict, True)
        is_chosen = stored.confirmed is False or (
            stored.product and (stored.confirmed or loose_key(stored.product) != loose_key(stored.suggested))
        )
        if not is_chosen:
            match = stored if loose_key(stored.product) == loose_key(first) else blank
            match = replace(
                match, product=first, confirmed=blank.confirmed, suggested=first, note=stored.note
            )
            return _Case(line, match, found, found.is_sure, found.verdict, False)
        position = self._position(stored.product)
        match = replace(stored, product=stored.product if position is None else self._products[position])
        if stored.confirmed and is_reworded(line, stored):
            verdict = f"it was {quoted(stored.wording)} when you confirmed it"
            return _Case(line, replace(match, confirmed=None, suggested=""), found, False, verdict, False)
        if match.product == first:
            return _Case(line, match, found, found.is_sure and bool(stored.suggested), found.verdict, False)
        is_unknown = position is None and stored.product
        return _Case(
            line, match, found, False, "none of your products" if is_unknown else "your choice", False
        )

    def _position(self, name: str) -> int | None:
        """Among the bought products, by any of its names."""
        position = self.wanted.names.find(name) if name else None
        return None if position is None else self.bought.find(self.wanted.names.spelled[position])

    def _size_lines(self, sizer: Sizer) -> None:
        ends_in_packs = cache(self._ends_in_packs)
        for case in self.cases:
            line, match = case.line, case.match
            if not match.product or match.confirmed is False or line.rows[0].at(PRODUCT) is None:
                continue
            read, typed = sizer.as_read(line, match), sizer.as_typed(line, match)
            case.contents, case.unit, case.doubt = read.amount, sizer.unit_name(line), read.doubt
            if read.is_bare and line.wording.endswith(line.pack) and ends_in_packs(line.supplier):
                case.doubt = ""
            if typed and is_repacked(line, match, typed, read):
                case.match = replace(match, confirmed=None, suggested="", contents=None)
                case.is_sure, case.verdict = False, f"its pack was {quoted(match.pack)}"
            elif typed and typed != read.amount:
                case.contents, case.doubt = typed, ""
            if case.contents:
                sizer.give(line, case.contents, read)

    def _ends_in_packs(self, supplier: str) -> bool:
        """Whether the supplier's habit is to end a wording with a weight or a volume."""
        wordings = [case.line.wording for case in self.cases if case.line.supplier == supplier]
        packs = ((one, read_pack(one, measure_of)) for one in wordings)
        return 2 * sum(bool(pack.dimension) and one.endswith(pack.text) for one, pack in packs) > len(
            wordings
        )

    def proposals(self) -> list[Proposal]:
        restated = set(self.rows(PRICES))
        for case in (case for case in self.cases if case.contents):
            rows = [row for row in case.line.rows if row in restated and row.get(UNIT_PRICE)]
            first_tier = min(rows, key=lambda row: (row.get(FROM_QUANTITY) or 0.0, row.level), default=None)
            case.price = first_tier.get(UNIT_PRICE) if first_tier else None
        priced = [
            Priced(one.line.supplier, one.match.product, one.price, _is_trusted(one)) for one in self.cases
        ]
        lines = [*map(self._proposal, self.cases, beside_others(priced))]
        return [*lines, *map(_remembered, self.forgotten)]

    def _proposal(self, case: _Case, beside: Beside) -> Proposal:
        line, match, found = case.line, case.match, case.found
        is_sure, verdict = case.is_sure, case.verdict
        if beside.is_far and case.price and beside.middle:
            is_sure = False
            verdict = (
                f"its price is far from the others': {_price(case.price)} beside {_price(beside.middle)}"
            )
        elif (
            case.doubt and not (beside.is_near and case.contents) and not (match.confirmed and case.contents)
        ):
            is_sure, verdict = False, case.doubt if is_sure or match.confirmed else f"{verdict}; {case.doubt}"
        choices = (self._products[one] for one in (found.product, *found.others) if one is not None)
        return Proposal(
            line.supplier,
            line.article,
            line.wording,
            match.product,
            match.confirmed,
            verdict,
            tuple(one for one in choices if one != match.product),
            is_sure and bool(case.contents),
            case.contents or _typed(match),
            case.unit if case.contents else match.unit,
            line.pack,
            case.price,
            beside.middle,
            match.suggested,
            match.note,
            case.is_new,
            case.is_shown,
        )


def propose(source: Cells) -> Proposals:
    """Raises InputError where there is nothing to match, or where Matches itself cannot be read whole."""
    with collector_paused():
        trial = _Trial(source)
        lines = trial.proposals()
    sheets = {
        table: {area.sheet for name, area in trial.ranges.items() if name.split(" (")[0] == table.name}
        for table in (PRICES, MATCHES)
    }
    problems = trial.log.problems
    if lost := [
        one for one in problems if one.sheet in sheets[MATCHES] and one.cell and trial.matches.is_damaged
    ]:
        raise InputError(lost)
    if not trial.cases:
        remedy = "Import a price list, and see with Check that its wording and its price are read."
        raise InputError([*problems, Message("Prices has no line to match.", remedy)], trial.log.questions)
    if not trial.wanted.items:
        raise InputError(
            [Message("There is no product to match to.", "List yours in Products, or in Demand.")]
        )
    for_all = any(row.at(PRODUCT) is None and row.get(UNIT_PRICE) for row in trial.rows(PRICES))
    warnings = tuple(one for one in problems if one.sheet in sheets[PRICES])
    return Proposals(tuple(lines), trial.bought, for_all, warnings)


def _is_likely(case: _Case) -> bool:
    found = case.found
    return not case.is_new or found.is_sure or (found.is_closest and found.coverage >= _LIKELY)


def _is_trusted(case: _Case) -> bool:
    return bool(case.match.confirmed or (case.is_sure and not case.doubt))


def _price(amount: float) -> str:
    return money(amount) if amount >= 1 else f"{amount:.3g}"


def _typed(match: Match) -> float | str | None:
    typed = match.contents
    return None if typed is None else typed.text if typed.base or typed.package else typed.amount


def _remembered(match: Match) -> Proposal:
    said = (match.supplier, match.article, match.wording, match.product, match.confirmed)
    return Proposal(
        *said,
        "not in the lists now",
        contents=_typed(match),
        unit=match.unit,
        pack=match.pack,
        suggested=match.suggested,
        note=match.note,
        is_listed=False,
    )
