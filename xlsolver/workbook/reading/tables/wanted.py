"""The buyer's own products, as against those that only a supplier's list names."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from xlsolver.records.matching.names import Item
from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.tables.listing import is_name
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import Names, text_of
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.matching import BARCODE, DESCRIPTION, MAKERS_NUMBER


class Wanted:
    def __init__(
        self, listed: Names, rows: Sequence[Row], second_names: Iterable[tuple[Value, Value]]
    ) -> None:
        """`listed` has the names of Products, whose `rows` these are."""
        self.names = Names()
        self.items: dict[str, Item] = {}
        """By name, each as the matching sees it."""
        wordings: dict[int | None, list[str]] = defaultdict(list)
        codes: dict[int | None, list[str]] = defaultdict(list)
        for first, second in second_names:
            wordings[listed.find(first)].append(text_of(second))
        for row in (row for row in rows if PRODUCT in row.keys and is_name(row.keys[PRODUCT].value)):
            position = listed.find(row.keys[PRODUCT].value)
            wordings[position] += filter(None, [row.get(DESCRIPTION)])
            codes[position] += filter(None, (row.get(BARCODE), row.get(MAKERS_NUMBER)))
        for position, name in enumerate(listed.spelled):
            self._add(name, wordings[position], codes[position])

    def add_needed(self, names: Iterable[Value]) -> None:
        for name in names:
            if self.names.find(name) is None:
                self._add(text_of(name), [], [])

    def leave_out(self, made: Iterable[Value]) -> None:
        """No supplier's line is suggested for what the buyer makes."""
        for position in {self.names.find(name) for name in made}:
            if position is not None:
                self.items.pop(self.names.spelled[position], None)

    def _add(self, name: str, others: Sequence[str], codes: Sequence[str]) -> None:
        position, said = self.names.add(name), list(dict.fromkeys([name, *others]))
        for other in others:
            self.names.also(other, position)
        words = [one for one in said if not _is_a_code(one)] or said
        has_all = [one for one in words if all(other.casefold() in one.casefold() for other in words)]
        wording = has_all[0] if has_all else " ".join(words)
        self.items[name] = Item(wording, (*filter(_is_a_code, said), *codes))


def named_by_descriptions(rows: Iterable[Row], names: Names) -> list[tuple[Value, Value]]:
    """A Description is the row's product where it has no other that is known. Gives the second names."""
    pairs = []
    for row in rows:
        if (described := row.values.get(DESCRIPTION)) and described.value:
            named = row.keys.setdefault(PRODUCT, described)
            if is_name(named.value) and named is not described:
                if names.find(named.value) is None and names.find_first_name(described.value) is not None:
                    row.keys[PRODUCT], named, described = described, described, named
                pairs.append((named.value, described.value))
    return pairs


def _is_a_code(text: str) -> bool:
    return " " not in text and (any(map(str.isdigit, text)) or (text.isupper() and not text.isalpha()))
