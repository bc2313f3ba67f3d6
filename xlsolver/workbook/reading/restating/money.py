"""The currency of each amount, and its rate."""

from collections.abc import Iterable

from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.lookup import agreed
from xlsolver.workbook.reading.values.currencies import SHARED_SIGNS
from xlsolver.workbook.schema.quoting import CURRENCIES, RATE, RATED_CURRENCY
from xlsolver.workbook.schema.settings import HOME_CURRENCY


def agree(first: str, second: str) -> bool:
    """A sign such as $ agrees with each currency that it may stand for."""
    return first == second or first in SHARED_SIGNS.get(second, ()) or second in SHARED_SIGNS.get(first, ())


def narrowed(currency: str, *others: str) -> str:
    return next((other for other in others if other in SHARED_SIGNS.get(currency, ())), currency)


class Money:
    def __init__(self, tables: Tables, used: dict[str, Place]) -> None:
        """`used` has each currency that an amount is in, with the first such cell."""
        self._tables, self._used = tables, used
        self._rates = self._read_rates()
        stated: str = tables.chosen[HOME_CURRENCY] or ""
        self._named = {*used, *self._rates, stated}
        self._rates = {self.code(currency): rate for currency, rate in self._rates.items()}
        codes, at_par = (
            {self.code(one) for one in used},
            [one for one, rate in self._rates.items() if rate == 1],
        )
        self.is_stated = bool(stated or at_par)
        only = next(iter(codes)) if len(codes) == 1 and not codes & self._rates.keys() else ""
        self.home = self.code(stated or next(iter(at_par), only))
        if stated and self._rates.get(self.home, 1) not in (1, None):
            cause = (
                f"{self.home} is the home currency, but its rate in Currencies is {self._rates[self.home]:g}."
            )
            tables.log.refuse(
                tables.chosen.cells[HOME_CURRENCY].place, cause, f"Give each rate in {self.home}."
            )

    def _read_rates(self) -> dict[str, float | None]:
        cells: dict[str, list] = {}
        for row in self._tables.rows(CURRENCIES):
            if row.get(RATED_CURRENCY) and RATE in row.values:
                cells.setdefault(row.get(RATED_CURRENCY), []).append(row.values[RATE][:2])
        return {currency: agreed(same, RATE.name, self._tables.log) for currency, same in cells.items()}

    def code(self, currency: str) -> str:
        """A shared sign is the one currency of its kind that the workbook names."""
        if currency not in SHARED_SIGNS:
            return currency
        named = [code for code in SHARED_SIGNS[currency] if code in self._named]
        return named[0] if len(named) == 1 else currency

    def rate(self, currency: str) -> float:
        code = self.code(currency)
        if code in ("", self.home) or not (self.home or self._used):
            return 1.0
        if code in self._rates:
            return self._rates[code] or 1.0
        if code in SHARED_SIGNS and (named := [one for one in SHARED_SIGNS[code] if one in self._named]):
            raise CellError(
                f"The currency {code} may be {_listed(named, 'or')}.", "Name it in a column Currency."
            )
        if self.home:
            cause = f"There is no rate for the currency {code}."
            raise CellError(
                cause, f"Give it in a table Currencies (Currency, Rate): the {self.home} for one {code}."
            )
        every = _listed(sorted({self.code(one) for one in self._used} | self._rates.keys()), "and")
        raise CellError(
            f"The amounts are in different currencies, {every}, and {code} has no rate.",
            "Add a table Currencies with the columns Currency and Rate. Give your own currency the rate 1.",
        )


def _listed(names: Iterable[str], word: str) -> str:
    *most, last = names
    return f"{', '.join(most)} {word} {last}" if most else last
