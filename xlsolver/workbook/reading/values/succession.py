"""The period that follows the last of a list, named in the same way."""

import calendar
import itertools
import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.values.dates import Moment, moment_of, month_label
from xlsolver.workbook.reading.values.names import loose_key, text_of

_AGAIN = re.compile(r" \(\d+\)$")
_YEAR = re.compile(r"(?<!\d)(?:19|2\d)\d\d(?!\d)|(?<=fy)\d\d(?!\d)|(?<=\d[ /'-])\d\d$", re.IGNORECASE)
_PART_OF_A_YEAR = re.compile(r"(?<![a-z])(q|quarter|h|w|wk|week|kw|cw)\.? ?(\d\d?)(?!\d)", re.IGNORECASE)
_PARTS_IN_A_YEAR = {"q": 4, "quarter": 4, "h": 2}
_LAST_NUMBER = re.compile(r"\d{1,9}(?=\D*$)")


def following(periods: Sequence[Value]) -> Value:
    """Never one of them again: its rows would then hold for two periods. A second January is "Jan (2)"."""
    plain = [_AGAIN.sub("", one) if isinstance(one, str) else one for one in periods[-2:]]
    moments = [moment for one in plain if (moment := moment_of(one))]
    is_dated = len(moments) == len(plain) and not _PART_OF_A_YEAR.search(text_of(plain[-1]))
    guess = _next_date(moments) if is_dated else _next_numbered([*map(text_of, plain)])
    guess = guess or f"Period {len(periods) + 1}"
    if not isinstance(guess, str):
        return guess
    taken = {_identity(one) for one in periods}
    names = itertools.chain([guess], (f"{guess} ({number})" for number in itertools.count(2)))
    return next(name for name in names if _identity(name) not in taken)


def _identity(period: Value) -> Moment | str:
    return moment_of(period) or loose_key(period)


def _next_date(moments: Sequence[Moment]) -> Value | None:
    before, last = moments[0], moments[-1]
    months = last.month_number - before.month_number
    if not last.year:
        return None if last.day else month_label((last.month_number + (months % 12 or 1)) % 12)
    if not before.year or before > last:
        return None
    are_month_ends = min(before.day, last.day) > 1 and before.stands_for_month and last.stands_for_month
    if last.day and before.day and not (are_month_ends or before.day == last.day):
        return datetime(*last) + timedelta(days=last.day_number - before.day_number)
    year, month = divmod(last.month_number + (months or 1), 12)
    if not last.day:
        return month_label(year * 12 + month)
    days = calendar.monthrange(year, month + 1)[1]
    return datetime(year, month + 1, days if are_month_ends else min(last.day, days))


def _next_numbered(texts: Sequence[str]) -> str | None:
    last = texts[-1]
    if part := _PART_OF_A_YEAR.search(last):
        year = _YEAR.search(last, part.end() - 1) or _YEAR.search(last, 0, part.start())
        most = _PARTS_IN_A_YEAR.get(part[1].lower()) or _weeks_in(year[0] if year else "")
        # With no year, weeks and quarters may simply be counted, as Week 53 and Q5 show.
        if int(part[2]) == most or (year and int(part[2]) > most):
            padded = len(part[2]) > 1 and (bool(year) or part[2][0] == "0")
            changes = [(part.span(2), "01" if padded and part[1].lower() == "w" else "1")]
            changes += [(year.span(), str(int(year[0]) + 1))] if year else []
            for (start, end), text in sorted(changes, reverse=True):
                last = last[:start] + text + last[end:]
            return last
        return _raised(last, part.span(2), 1)
    numbers = [_LAST_NUMBER.search(text) for text in texts]
    if not (numbers[0] and numbers[-1]):
        return None
    return _raised(last, numbers[-1].span(), max(int(numbers[-1][0]) - int(numbers[0][0]), 1))


def _weeks_in(year: str) -> int:
    return date(int(year) % 2000 + 2000, 12, 28).isocalendar().week if year else 52


def _raised(text: str, digits: tuple[int, int], step: int) -> str:
    start, end = digits
    return f"{text[:start]}{int(text[start:end]) + step:0{end - start}}{text[end:]}"
