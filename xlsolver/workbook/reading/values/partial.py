"""What a cell that is only partly understood may mean. Each reading is text that can be read in full."""

import math
import re
from contextlib import suppress

from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.values.dates import Moment, day_of, day_or_year
from xlsolver.workbook.reading.values.durations import Duration, time_unit
from xlsolver.workbook.reading.values.numbers import number_from_text
from xlsolver.workbook.reading.values.units import unit_of
from xlsolver.workbook.schema.parts import Column, Kind

_FIGURE = re.compile(r"(\d+(?:[.,]\d+)*) ?((?:working |business )?[^\W\d]*)")
_YEAR = re.compile(r"(?<!\d)20\d\d(?!\d)")
_MOST = 6


def readings(text: str, column: Column, unit: str = "") -> list[str]:
    """The likeliest first. `unit` is what the header says of a time."""
    figures = []
    for digits, word in _FIGURE.findall(text[:200]):
        with suppress(CellError):
            figures.append((number_from_text(digits), word))
    match column.kind:
        case Kind.DURATION:
            found = _times(figures, unit)
        case Kind.DAYS:
            days = (float(one) for one in re.findall(r"(?<![\d.,])(\d+)(?![\d.,]* ?%|\d)", text))
            found = [f"{one:g} days" for one in sorted(days, reverse=True)]
        case Kind.DATE:
            found = day_or_year(text) or _days(text)
        case Kind.UNIT:
            found = [f"{number:g} {word}".strip() for number, word in figures if not word or _is_unit(word)]
        case Kind.FRACTION:
            found = [f"{number:g}%" for number, _ in figures]
        case Kind.YES_NO:
            found = ["yes", "no"]
        case Kind.CHOICE:
            found = list(column.choices)
        case _:
            found = [f"{number:.15g}" for number, _ in figures]
    return list(dict.fromkeys(found))[:_MOST]


def _is_unit(word: str) -> bool:
    return unit_of(word).known


def _times(figures: list[tuple[float, str]], unit: str) -> list[str]:
    """Parts such as "45 days + 35 days sea" most often follow one another."""
    units = [time_unit(word) for _, word in figures]
    ways = [known] if (known := next(filter(None, (*units, unit)), "")) else ["day", "week", "month"]
    found = []
    for way in ways:
        parts = [Duration(number, own or way) for (number, _), own in zip(figures, units, strict=True)]
        if len(parts) > 1:
            found.append(Duration(math.ceil(sum(one.days or 0 for one in parts)), "day"))
        found += sorted(parts, key=lambda one: -(one.days or 0))
    return list(map(str, found))


def _days(text: str) -> list[str]:
    """A date among other words, or a year with the number of its quarter or month."""
    whole = (day_of(part) for part in re.findall(r"\d+[-./]\d+[-./]\d+", text))
    moments = list(filter(None, whole))
    if not moments and (year := _YEAR.search(text)):
        numbers = [int(one) for one in re.findall(r"\d+", _YEAR.sub(" ", text))]
        months = [3 * one for one in numbers if 0 < one <= 4] + [one for one in numbers if 0 < one <= 12]
        moments = [Moment(int(year[0]), month, 0) for month in months or (12, 3, 6, 9, 1)]
    return [str(day) for one in moments for day in (one.last_day,)] + [
        str(one.first_day) for one in moments[:1]
    ]
