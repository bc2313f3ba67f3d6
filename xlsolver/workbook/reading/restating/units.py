"""The unit that each product is counted in, and how many of it make a supplier's unit."""

import re
from collections import defaultdict
from collections.abc import Iterator

from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.log import CellError, Log
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.lookup import agreed
from xlsolver.workbook.reading.values.units import PACKAGES, PIECE, SINGLES, SIZES, Unit
from xlsolver.workbook.schema.analyses import HISTORY, PAST_DEMAND
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.needs import DEMAND, OWN_UNIT, PRODUCTS, QUANTITY_NEEDED
from xlsolver.workbook.schema.quoting import EQUALS, SIZED_UNIT, UNIT, UNITS
from xlsolver.workbook.schema.supply import PRICES

_PIECES = "single pieces"
_NAME_IT = "Give the product's own Unit in the table Products."


class Units:
    def __init__(self, tables: Tables, quoted: dict[int | None, list[tuple[Unit | None, Place]]]) -> None:
        """`quoted` has the unit of each price, by product."""
        self._tables, self._names = tables, tables.names[PRODUCT].spelled
        self._sizes = self._read_sizes()
        self._factors: dict[tuple[Unit, int], float] = {}
        self._doubts: dict[int, CellError] = {}
        unwanted = {tables.names[PRODUCT].find(line.name) for line in tables.matches.waiting if line.name}
        self._is_for_all = any(row.at(PRODUCT) is None for row in tables.rows(DEMAND))
        stated = self._stated(has_quoted_units=bool(quoted))
        self.own: list[Unit | None] = [
            stated.get(product)
            or stated.get(None)
            or self._as_quoted(product, quoted.get(product, []) + quoted.get(None, []), product in unwanted)
            for product in range(len(self._names))
        ]

    def _read_sizes(self) -> dict[tuple[int | None, tuple], Unit]:
        cells = defaultdict(list)
        for row in self._tables.rows(UNITS):
            if row.get(SIZED_UNIT) and row.get(EQUALS):
                cells[row.at(PRODUCT), row.get(SIZED_UNIT).key].append(row.values[EQUALS][:2])
        return {key: size for key, same in cells.items() if (size := agreed(same, "size", self._tables.log))}

    def size_of(self, unit: Unit, product: int) -> Unit | None:
        """What the Units table says of it."""
        return self._sizes.get((product, unit.key)) or self._sizes.get((None, unit.key))

    def _stated(self, has_quoted_units: bool) -> dict[int | None, Unit]:
        """In Products, or else where the demand is given."""
        stated: dict[int | None, Unit] = {}
        for row in self._tables.rows(PRODUCTS):
            if row.get(OWN_UNIT):
                stated.setdefault(row.at(PRODUCT), row.get(OWN_UNIT))
        for table, column in (
            ((DEMAND, QUANTITY_NEEDED), (HISTORY, PAST_DEMAND)) if None not in stated else ()
        ):
            for row in self._tables.rows(table):
                unit = (column in row.values and row.values[column].given.unit) or row.get(UNIT)
                if unit and (unit.base or unit.package) and not self.size_of(unit, row.at(PRODUCT)):
                    stated.setdefault(row.at(PRODUCT), unit if unit.amount == 1 else _base_of(unit))
                    if (
                        unit.amount != 1
                        and not has_quoted_units
                        and stated[row.at(PRODUCT)] == _base_of(unit)
                    ):
                        cause = (
                            f'Demand is given in "{unit.text}", and prices are read as for one'
                            f" {unit.base or PIECE}."
                        )
                        self._tables.log.warn(
                            (self._tables.heading(table, UNIT) or ("", row.place))[1], cause, _NAME_IT
                        )
        return stated

    def _as_quoted(
        self, product: int, quoted: list[tuple[Unit | None, Place]], is_unwanted: bool
    ) -> Unit | None:
        """Where nothing says what a product is counted in, it is what its prices have in common."""
        warn = (Log() if is_unwanted else self._tables.log).warn
        named = {
            unit.key: (unit, place)
            for unit, place in reversed(quoted)
            if unit and not self.size_of(unit, product)
        }
        if not named:
            return None
        (first, place), name = next(reversed(named.values())), self._names[product]
        is_alone = len(named) == 1 and all(unit and unit.key == first.key for unit, _ in quoted)
        bases = {unit.base or (PIECE if unit.package else "") for unit, _ in named.values()} - {""}
        is_measure = first.base in SIZES.keys() - {PIECE}
        is_sized = is_measure and (first.package or first.amount != 1)
        if is_alone and (is_sized or (first.amount != 1 and not _says_its_pieces(first))):
            options = [first.text, first.base] if is_sized else [_PIECES, first.text]
            is_wanted = self._tables.wanted.names.find(name) is not None or self._is_for_all
            if self._counts_whole(first, name, place, options) if is_wanted else is_sized:
                return first
        if PIECE in bases or not bases:
            return Unit("", base=PIECE) if bases else None
        base = min(bases, key=lambda one: (one not in SIZES, one not in SINGLES, one))
        if len(bases & SIZES.keys()) > 1:
            cause = (
                f"{name} is quoted in {' and '.join(sorted(bases))}, and nothing says which its demand is in."
            )
            self._doubts[product] = CellError(cause, _NAME_IT)
        elif base in PACKAGES and not all(unit for unit, _ in quoted):
            warn(place, f"{name} is read as counted by the {base}, also where no unit is given.", _NAME_IT)
        elif base in SIZES and (1, base, "") not in named and not is_alone:
            warn(place, f"Demand for {name} is read as given in {base}.", _NAME_IT)
        return next((unit for unit, _ in named.values() if unit.key == (1, base, "")), Unit(base, base=base))

    def _counts_whole(self, unit: Unit, name: str, place: Place, options: list[str]) -> bool:
        """Whether the demand is a number of the one unit that is quoted."""
        log, about = self._tables.log, (DEMAND.name, "unit", unit.text)
        if not log.answer_to(about):
            how = (
                f'single pieces, not as "{unit.text}"'
                if options[0] == _PIECES
                else f'a number of "{unit.text}"'
            )
            log.warn(place, f"Demand for {name} is read as {how}.", _NAME_IT)
        text = f'{name} is sold by the "{unit.text}". What does its demand count?'
        return log.ask(about, DEMAND.name, [place], text, options, products=[name]) == unit.text

    def _asked_size(self, unit: Unit, product: int, place: Place, assumed: float | None) -> float | None:
        """How many of the product's own unit make one of this, where nothing else says."""
        name, own = self._names[product], self.own[product]
        ours = (own and (own.text or own.base)) or "units"
        is_word = assumed is None and unit.base
        theirs = unit.base if is_word else unit.text
        answer = self._tables.log.ask(
            (UNITS.name, name, theirs, ours),
            PRICES.name,
            [place],
            f'How many {ours} of {name} make one "{theirs}"?',
            list(dict.fromkeys([f"{assumed or 1:g}", "1"])),
            assumes=assumed is not None,
            figure=ours,
            products=[name],
            refuses=False,
        )
        return float(answer) * (unit.amount if is_word else 1) if answer and float(answer) > 0 else None

    def factor(self, unit: Unit, product: int, place: Place) -> float:
        """How many of the product's own unit make one of this."""
        if product in self._doubts:
            raise self._doubts[product]
        if (unit, product) not in self._factors:
            self._factors[unit, product] = float(f"{self._factor(unit, product, place):.13g}")
        return self._factors[unit, product]

    def _factor(self, unit: Unit, product: int, place: Place) -> float:
        own = self.own[product] if product < len(self.own) else None
        if factor := self._by_table(unit, own, product):
            return factor
        if factor := _directly(unit, own):
            if not unit.known and factor != 1:
                cause = f'"{unit.text}" is read as {factor:g} {(own and own.text) or "units"}.'
                self._tables.log.warn(place, cause, "If it is not, give its size in a table Units.")
                return self._asked_size(unit, product, place, factor) or factor
            return factor
        assert own
        name, theirs, ours = self._names[product], unit.base or unit.text, own.base or own.text
        if not {theirs, ours} & (PACKAGES | SIZES.keys() - {PIECE}) and {theirs, ours} & SINGLES:
            cause = f"One {theirs} of {name} is read as one {ours}."
            self._tables.log.warn(
                place, cause, "If it holds more, say so in a table Units (Product, Unit, Equals)."
            )
            return (
                self._asked_size(unit, product, place, unit.amount / own.amount) or unit.amount / own.amount
            )
        if size := self._asked_size(unit, product, place, None):
            return size
        raise CellError(
            f'{name} is counted in "{own.text or ours}", and nothing says how many of that make one'
            f' "{theirs}".',
            "Answer its question, or give it in a table Units, with the columns Product, Unit and Equals.",
        )

    def _by_table(self, unit: Unit, own: Unit | None, product: int, depth: int = 0) -> float | None:
        """A row may size the unit, its base or another measure of its kind, and may rest on another row."""
        for amount, sized in self._ways_to_say(unit):
            size = self.size_of(sized, product)
            if size is None or (sized is not unit and own and _directly(unit, own) is not None):
                continue
            if not size.base:
                return amount * size.amount
            inner = (
                self._by_table(size, own, product, depth + 1)
                if depth < 3 and size.base != unit.base
                else None
            )
            inner = inner or _directly(size, own)
            if inner:
                return amount * inner
        # The row may size our unit, where the supplier quotes a smaller one.
        size = self.size_of(own, product) if own and not depth else None
        return _directly(unit, size) if size and size.base else None

    def _ways_to_say(self, unit: Unit) -> Iterator[tuple[float, Unit]]:
        yield 1.0, unit
        yield unit.amount, Unit("", base=unit.base)
        dimension, size = SIZES.get(unit.base, ("", 1.0))
        for base, (other_dimension, other_size) in SIZES.items():
            if other_dimension == dimension:
                yield unit.amount * size / other_size, Unit("", base=base)


def _says_its_pieces(unit: Unit) -> bool:
    """As "box of 50" and "100 pcs" do. A demand beside "dozen" or "A4" may well be a number of those."""
    return unit.base in ("", PIECE) and (
        unit.package in PACKAGES or bool(re.fullmatch(r"(?i)(per )?[\d.,' ]+[^\d]*", unit.text))
    )


def _base_of(unit: Unit) -> Unit:
    """Demand for 3 dozen is one for 36 pieces."""
    return Unit(unit.base if unit.base not in ("", PIECE) else "", base=unit.base or PIECE)


def _directly(unit: Unit, own: Unit | None) -> float | None:
    if own is None or own.key == (1, "", ""):
        return unit.amount
    if unit.key == own.key or (own.package and unit.key == (1, own.package, "")):
        return 1.0
    if unit.package and own.key == (1, unit.package, ""):
        return 1.0
    if not unit.base:
        # A bare number counts our own unit, but a box of 50 holds pieces.
        return unit.amount / (own.amount if unit.package and own.base in ("", PIECE) else 1.0)
    (dimension, size), (own_dimension, own_size) = (
        SIZES.get(one.base or PIECE, (one.base, 1.0)) for one in (unit, own)
    )
    if dimension == own_dimension:
        return unit.amount * size / (own.amount * own_size)
    is_piece = own.base == PIECE or own.base in SINGLES
    return unit.pieces / own.amount if unit.pieces and is_piece else None
