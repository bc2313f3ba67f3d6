"""Finds a table's one or two header rows, and the heading of each column."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from itertools import islice, takewhile
from typing import NamedTuple

from xlsolver.workbook.cells import Grid, Value
from xlsolver.workbook.reading.detection.cell_kinds import is_amount, is_figure, number_in
from xlsolver.workbook.reading.detection.vocabulary import ALIAS, GUESSED, Vocabulary, is_total, level_of
from xlsolver.workbook.reading.values.names import name_key, text_of
from xlsolver.workbook.schema.keys import PARAMETER
from xlsolver.workbook.schema.parts import Column, Key
from xlsolver.workbook.schema.supply import PRICES

Line = Mapping[int, Value]

ROWS_SEARCHED = 50
_OPEN_TIER = re.compile(r"[\d.,' ]+k? ?\+")
_ADDRESS = re.compile(r"\d{4}|@|^\d+ \w+ \w")
_NUMBERED_BIDDER = re.compile(
    r"((low|apparent|second|third) )*(bid(der)?|supplier|vendor|offer|quote)\W*\w?", re.IGNORECASE
)


class Spot(NamedTuple):
    value: Value
    row: int
    column: int


class Heading(NamedTuple):
    """A column's own label, and the label of its group: DL2 under P1."""

    own: Spot
    group: Spot | None = None


def header_rows(
    grid: Grid, words: Vocabulary, is_name: Callable[[Value], bool], may_guess: bool
) -> tuple[int, int] | None:
    """The first and the last header row. `is_name` knows the suppliers and products."""
    first_rows = list(islice(grid, ROWS_SEARCHED))
    best = max(first_rows, key=lambda row: _score(grid[row], words))
    (known, keys), plain = _score(grid[best], words), _last_row_of_text(grid, first_rows)
    if not known and (named := next((n for n in first_rows if all(map(is_name, grid[n].values()))), None)):
        return named, named
    # One word of ours among figures, such as the unit "Pack", makes no header.
    is_value = known == 1 and _has_figures(grid[best]) and (not keys or _comes_again(grid, best, words))
    if not known or (plain and plain < best and is_value):
        if not (plain and may_guess):
            return None
        best = plain
    if words.table.listed:
        return best, best
    if grid.get(best + 1, grid[best]) != grid[best] and _is_subheader(grid[best], grid[best + 1], words):
        return best, best + 1
    if best - 1 in grid and _has_groups_above(grid[best - 1], grid[best], words, is_name):
        return _row_of_bidders(grid, best, words, is_name) or best - 1, best
    return _row_of_bidders(grid, best, words, is_name) or best, best


def _comes_again(grid: Grid, row: int, words: Vocabulary) -> bool:
    """Whether its word of ours stands again in the row below, as a value may."""
    return any(words.meaning(one) and grid.get(row + 1, {}).get(c) == one for c, one in grid[row].items())


def _has_figures(line: Line) -> bool:
    return any(map(is_figure, line.values()))


def _last_row_of_text(grid: Grid, rows: list[int]) -> int | None:
    """In any language, a header is the fullest row of text above the first full row of figures."""
    width = max(len(grid[row]) for row in rows)
    full = [row for row in rows if 2 * len(grid[row]) > width and not _only_counts_columns(grid[row])]
    above = list(takewhile(lambda row: not _has_amounts(grid[row]), full))
    if len(above) == len(full):
        return full[0] if full[1:] else None
    run = [row for back, row in enumerate(reversed(above)) if row == above[-1] - back]
    return max(reversed(run), key=lambda row: len(grid[row]), default=None)


def _only_counts_columns(line: Line) -> bool:
    """As "Column 1", "Column 2" over the true header do."""
    texts = [text_of(value) for _, value in sorted(line.items())]
    return len(texts) > 2 and texts == [
        f"{texts[0].removesuffix('1')}{at}" for at in range(1, len(texts) + 1)
    ]


def _has_amounts(line: Line) -> bool:
    """1, 2, 3 across are periods."""
    amounts = [number_in(value) for value in line.values() if is_amount(value)]
    return bool(amounts) and not (amounts[1:] and amounts == list(range(1, len(amounts) + 1)))


def with_split_headers_joined(grid: Grid, words: Vocabulary) -> Grid:
    """ "Unit" over "Price" and "Min." over "Qty" are one row of headers."""
    for number in islice(grid, ROWS_SEARCHED):
        upper, lower = grid[number], grid.get(number + 1, {})
        if _has_figures(upper):
            break
        worded = (c for c in upper.keys() & lower.keys() if text_of(lower[c]).strip("-–"))
        joined = {c: f"{upper[c]} {lower[c]}" for c in worded if upper[c] != lower[c]}
        known = [text for text in joined.values() if words.meaning(text)]
        if len(upper) > 1 and 2 * len(known) > len(joined) and not _has_figures(lower):
            rest = {other: line for other, line in grid.items() if other != number}
            return rest | {number + 1: upper | lower | joined}
    return grid


def _row_of_bidders(
    grid: Grid, header: int, words: Vocabulary, is_name: Callable[[Value], bool]
) -> int | None:
    """A bid tabulation names its bidders somewhere above their repeated Unit price columns."""
    prices = sorted(
        column for column, value in grid[header].items() if words.meaning(value) is words.table.main
    )
    if words.table is not PRICES or len(prices) < 2:
        return None
    # A name stands over its price, or over a column beside it.
    shifts, candidates = sorted(range(prices[0] - prices[1] + 1, prices[1] - prices[0]), key=abs), []
    for number in (number for number in grid if number < header):
        shifted = ([grid[number].get(column + shift) for column in prices] for shift in shifts)
        labels = next(filter(all, shifted), [None])
        if all(isinstance(one, str) for one in labels) and len(set(labels)) > 1:
            texts = [text_of(one or "") for one in labels]
            doubts = sum(bool(_ADDRESS.search(text) or _NUMBERED_BIDDER.fullmatch(text)) for text in texts)
            candidates.append((-sum(map(is_name, texts)), doubts + len(texts) - len(set(texts)), -number))
    return -min(candidates)[-1] if candidates else None


def _score(line: Line, words: Vocabulary) -> tuple[int, int]:
    """A title may be a column's name too, so keys break a tie."""
    parts = {words.meaning(one) or bool(level_of(one) or words.said(one)) for one in line.values()} - {False}
    if not parts and all(isinstance(value, str) for value in line.values()):
        # "Description" alone heads products in a list with bidders across.
        return any(words.meanings(value) for value in line.values()) * len(line) > 1, 0
    return len(parts), sum(isinstance(part, Key) for part in parts)


def _is_part(value: Value | None, words: Vocabulary) -> bool:
    """Whether the label can stand under a product, a supplier or a period."""
    is_tier = words.table is PRICES and isinstance(value, str) and bool(_OPEN_TIER.fullmatch(value))
    return is_tier or bool(level_of(value)) or isinstance(words.meaning(value), Column)


def _parts(line: Line, words: Vocabulary) -> dict[int, Value]:
    """A label that comes again under each name is one too, in whatever language."""
    counts = Counter(map(name_key, line.values()))
    is_text = words.table is PRICES and not _has_figures(line)
    return {
        c: one for c, one in line.items() if _is_part(one, words) or (is_text and counts[name_key(one)] > 1)
    }


def _is_subheader(above: Line, line: Line, words: Vocabulary) -> bool:
    if any(
        words.meaning(above.get(column)) is PARAMETER
        for column, value in line.items()
        if _is_part(value, words)
    ):
        return False
    parts = _parts(line, words) if len(above) < len(line) else {}
    others = [value for column, value in line.items() if not _is_part(value, words) and column not in parts]
    if any(map(level_of, line.values())) and words.table.main:
        return all(isinstance(value, str) for value in others)
    return len(others) < len(line) and all(
        words.meaning(value) or words.is_remark(value) or is_total(value) for value in others
    )


def _has_groups_above(above: Line, line: Line, words: Vocabulary, is_name: Callable[[Value], bool]) -> bool:
    parts = _parts(line, words)
    over_parts = [above[column] for column in parts if column in above]
    repeats = len(set(map(name_key, parts.values()))) < len(parts)
    # Over another header, "Supplier" is a caption with the supplier's name beside it.
    keys = {column: key for column, value in above.items() if isinstance(key := words.meaning(value), Key)}
    has_keys = len(above) > 1 and any(words.meaning(line.get(c)) in (None, key) for c, key in keys.items())
    wants_groups = repeats or any(map(level_of, parts.values()))
    return has_keys or (bool(over_parts) and (wants_groups or all(map(is_name, over_parts))))


def headings(grid: Grid, words: Vocabulary, top: int, bottom: int) -> dict[int, Heading]:
    """By column, from left to right."""
    lower = {column: Spot(value, bottom, column) for column, value in sorted(grid[bottom].items())}
    if top == bottom:
        return {column: Heading(spot) for column, spot in lower.items()}
    upper = {column: Spot(value, top, column) for column, value in grid[top].items()}
    found = {column: Heading(spot) for column, spot in (upper | lower).items()}
    for column, spot in upper.items():
        # Under an ordinary header, the second row may hold a unit or a hint.
        if _is_own_word(spot.value, words) and column in lower and not _is_known(lower[column].value, words):
            found[column] = Heading(spot)
    for group in _groups(upper, lower, words):
        label = next((upper[column] for column in group if column in upper), None)
        if label and not _is_own_word(label.value, words):
            found.update({column: Heading(lower[column], label) for column in group})
    return dict(sorted(found.items()))


def _is_own_word(value: Value, words: Vocabulary) -> bool:
    """A product over its columns may well be named Pack or Material."""
    return any(
        one.rank <= ALIAS or isinstance(one.part, Key)
        for one in words.meanings(value)[:1]
        if one.rank < GUESSED
    )


def _is_known(value: Value, words: Vocabulary) -> bool:
    return bool(words.meaning(value) or level_of(value))


def _groups(upper: dict[int, Spot], lower: dict[int, Spot], words: Vocabulary) -> list[list[int]]:
    """The runs of columns under one label, which may be merged, centred or written once."""
    line = {column: spot.value for column, spot in lower.items()}
    parts = {column: name_key(value) for column, value in _parts(line, words).items()}
    if any(level_of(spot.value) for spot in lower.values()):
        # Beside DL1, DL2, ..., a column that comes only once, such as Discount, is the whole row's.
        keys = list(parts.values())
        parts = {
            column: key
            for column, key in parts.items()
            if level_of(lower[column].value) or column in upper or keys.count(key) > 1
        }
    # A column such as Unit that comes only once is the whole row's too, whatever title stands over it.
    counts = Counter(parts.values())
    parts = {
        c: key
        for c, key in parts.items()
        if counts[key] > 1 or words.meaning(lower[c].value) not in words.table.qualifiers
    }
    groups: list[list[int]] = []
    for column, key in parts.items():
        group = groups[-1] if groups else []
        labels = {name_key(upper[one].value) for one in (*group, column) if one in upper}
        centred = all(level_of(lower[one].value) for one in group)
        opens = column in upper and not centred and not any(one in upper for one in group)
        if not group or opens or len(labels) > 1 or key in (parts[one] for one in group):
            groups.append([column])
        else:
            group.append(column)
    return groups
