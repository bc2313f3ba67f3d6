"""How much of our product one of a matched line holds: as Matches says, or its list, or its wording."""

import math
from contextlib import suppress

from xlsolver.records.matching.packs import COUNT, Contents, contents_of
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.restating.converting import unit_of_row
from xlsolver.workbook.reading.restating.units import Units
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.matches import ListLine, Match, pack_in, sized_multiple
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.measures import measure_in, measure_of
from xlsolver.workbook.reading.values.names import loose_key, quoted
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.reading.values.units import PACKAGES, PIECE, SIZES, Unit, unit_of
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.matching import MATCHES
from xlsolver.workbook.schema.quoting import CONTENTS, PER, UNIT
from xlsolver.workbook.schema.supply import PACK_SIZE, PRICES, UNIT_PRICE

_LEAVE_OUT = "leave the line out"


class Sizer:
    def __init__(self, tables: Tables, units: Units) -> None:
        self._tables, self._units = tables, units

    def size_confirmed_lines(self) -> None:
        unsized: set[Row] = set()
        for line, match in self._tables.matches.applied:
            if line.rows[0].at(PRODUCT) is None:
                continue
            read = self.as_read(line, match)
            if amount := self._settled(line, match, read):
                self.give(line, amount, read)
            else:
                unsized.update(line.rows)
        if unsized:
            self._tables.keep(PRICES, (row for row in self._tables.rows(PRICES) if row not in unsized))

    def own_unit(self, line: ListLine) -> Unit | None:
        return self._units.own[line.rows[0].at(PRODUCT)]

    def unit_name(self, line: ListLine) -> str:
        own = self.own_unit(line)
        return (own and own.text) or "each"

    def as_read(self, line: ListLine, match: Match) -> Contents:
        """By the supplier's list alone."""
        row, own = self._priced(line), measure_in(self.own_unit(line))
        unit, per = unit_of_row(row), row.values[UNIT_PRICE].given.unit or row.get(PER)
        if unit and (listed := self._listed(line)):
            return Contents(listed, is_packed=any(map(str.isdigit, unit.text)))
        if loose_key(line.name) == loose_key(match.product) == loose_key(line.wording):
            return Contents(self._converted(unit, line) if unit else 1.0, "", is_packed=False)
        if not (unit or per) and (multiple := sized_multiple(row)):
            doubt = f'its price may be for one {self.unit_name(line)} or for "{multiple}"'
            return Contents(self._converted(unit_of(multiple), line), doubt)
        if unit and unit.amount == 1 and _is_measure(unit):
            return Contents(None, f"it is sold by the {unit.base}, and you count it otherwise")
        read = contents_of(
            f"{line.wording} {unit.text if unit else ''}".strip(), match.product, own, measure_of
        )
        if per and _is_measure(per):
            is_loose = read.amount is None and not unit and self._converted(per, line)
            return Contents(1.0, is_packed=False) if is_loose else read
        # A price for one piece or for 100, or an order multiple, leaves open what the wording's pack is for.
        is_by_piece = (unit and unit.base == PIECE and (not own or own.dimension == COUNT)) or (
            not unit and ((per and per.amount != 1) or (row.get(PACK_SIZE) or 1) != 1)
        )
        if is_by_piece and read.amount != 1 and read.amount and not read.doubt:
            return read._replace(doubt=f'its price may be for one piece or for "{line.pack}"')
        if unit and unit.base in PACKAGES and own and read.amount == 1 and not pack_in(line.wording):
            return Contents(None, f"it does not say how many make a {unit.base}")
        return read

    def as_typed(self, line: ListLine, match: Match) -> float | None:
        """By the row of Matches. None where its Unit does not suit a product that was chosen later."""
        typed = match.contents
        if typed is None:
            return None
        if typed.base or typed.package:
            return self._converted(typed, line)
        if not match.unit or loose_key(match.unit) == loose_key(self.unit_name(line)):
            return typed.amount
        with suppress(CellError):
            return (one := self._converted(unit_of(match.unit), line)) and one * typed.amount
        return None

    def give(self, line: ListLine, amount: float, read: Contents) -> None:
        """From here on the line's rows are read as if their Unit said so."""
        own, is_as_read = self.own_unit(line), amount == read.amount
        # Contents of 1, typed over a pack, say that the price is for one kg or litre.
        is_packed = read.is_packed if is_as_read else amount != 1
        if self._listed(line) != amount and (is_packed or line.listed_pack):
            text = (line.pack if is_as_read else "") or f"{amount:g} {(own and own.text) or 'pcs'}"
            unit = Unit(text, amount * (own.amount if own else 1), own.base if own else "", "line")
            self._tables.filled[PRICES].add(UNIT)
            for row in line.rows:
                row.values.pop(CONTENTS, None)
                row.values[UNIT] = Cell(unit, line.place)
        for row in line.rows:
            row.step = amount if is_packed else row.step
            price = row.values.get(UNIT_PRICE)
            if price and price.given.unit and price.given.unit.key[1] in PACKAGES and amount == 1:
                row.values[UNIT_PRICE] = price._replace(given=price.given._replace(unit=None))

    def _settled(self, line: ListLine, match: Match, read: Contents) -> float | None:
        typed, unit = self.as_typed(line, match), self.unit_name(line)
        if typed and not is_repacked(line, match, typed, read):
            return typed
        if not typed and not match.contents and read.amount and not read.doubt:
            return read.amount
        why = f"It was {quoted(match.pack)} and is now {quoted(line.pack)}" if typed else read.doubt
        why = why or f"Matches gives it in {match.unit or 'another unit'}"
        text = f"How many {unit} of {match.product} does {line.in_words} hold? {why[0].upper()}{why[1:]}."
        likely = [f"{read.amount:g}"] if read.amount else [_LEAVE_OUT]
        options = [*dict.fromkeys([*likely, f"{typed or 1:g}", _LEAVE_OUT])]
        about = (MATCHES.name, line.supplier, line.article or line.wording, line.pack, unit)
        answer = self._tables.log.ask(
            about, MATCHES.name, [line.place], text, options, figure=unit, products=[match.product]
        )
        return None if answer in (None, _LEAVE_OUT) or float(answer or 0) <= 0 else float(answer or 0)

    def _priced(self, line: ListLine) -> Row:
        return next(row for row in line.rows if UNIT_PRICE in row.values)

    def _listed(self, line: ListLine) -> float | None:
        """Where the line's own Unit has a size, as a bare "case" or "each" has not."""
        row = self._priced(line)
        unit = unit_of_row(row)
        is_sized = unit and (
            unit.amount != 1
            or _is_measure(unit)
            or row.get(CONTENTS)
            or self._units.size_of(unit, row.at(PRODUCT))
        )
        return self._converted(unit, line) if unit and is_sized else None

    def _converted(self, unit: Unit, line: ListLine) -> float | None:
        with suppress(CellError):
            return self._units.factor(unit, line.rows[0].at(PRODUCT), line.place)
        return None


def is_repacked(line: ListLine, match: Match, typed: float, read: Contents) -> bool:
    """The supplier has changed the pack since the Contents were settled, and they no longer fit it."""
    is_changed = bool(match.pack and line.pack) and loose_key(match.pack) != loose_key(line.pack)
    return is_changed and not (read.amount and math.isclose(read.amount, typed, rel_tol=1e-6))


def _is_measure(unit: Unit) -> bool:
    return unit.base in SIZES and unit.base != PIECE
