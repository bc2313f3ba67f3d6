"""The weekdays on which a supplier delivers, counted from 0 for Monday."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from datetime import date, timedelta

EVERY_DAY = tuple(range(7))
_WEEKS = [
    days.split()
    for days in (
        "mondays tuesdays wednesdays thursdays fridays saturdays sundays",
        "montags dienstags mittwochs donnerstags freitags samstags sonntags",
        "lundi mardi mercredi jeudi vendredi samedi dimanche",
        "lunes martes miercoles jueves viernes sabado domingo",
        "lunedi martedi mercoledi giovedi venerdi sabato domenica",
        "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    )
]
_PHRASES = {
    "daily|every ?day|any ?day|any|all|all week|7 days a week|taglich": "mon-sun",
    "weekdays|working days|business days": "mon-fri",
    "weekends?": "sat-sun",
    "weds": "wed",
    "mwf": "mon wed fri",
    "tth": "tue thu",
    "to|through|thru|till|bis|au|a|t/m": "-",
    "and|und|et|y|e|en|every|on|only|du": " ",
}
_NOTICE = re.compile(
    r"(?:(?:by|before|at|order|the|on|noon|midday|midnight|\d\d?(?:[:.]\d\d)? ?[ap]m|\d\d?[:.]\d\d)[ ,]*)*"
    r"(?:(same day)|(?:day|night|evening) (?:before|prior)|previous day|(\d\d?) days? (?:before|prior|ahead))"
    r"(?: delivery)?(?:[ ,]*(?:by|at|noon|\d\d?(?:[:.]\d\d)? ?[ap]m|\d\d?[:.]\d\d))*"
)


def weekdays(text: str) -> tuple[int, ...] | None:
    """From such as "Tue, Thu" or "Mon-Sat". None unless every word is understood, and in one way."""
    text = unicodedata.normalize("NFKD", text.casefold().replace("–", "-").replace("—", "-"))
    text = re.sub("[\u0300-\u036f]", "", text)
    for phrase, meaning in _PHRASES.items():
        text = re.sub(rf"\b(?:{phrase})\b", meaning, text)
    spans = re.sub(r" *- *", "-", re.sub(r"[,;/&+.]", " ", text)).split()
    english, *others = (_days_in(spans, week) for week in _WEEKS)
    readings = {english} if english else set(others) - {None}
    return readings.pop() if len(readings) == 1 else None


def _days_in(spans: Sequence[str], week: Sequence[str]) -> tuple[int, ...] | None:
    days: set[int] = set()
    for span in spans:
        fits = [[day for day in EVERY_DAY if week[day].startswith(word)] for word in span.split("-")]
        if any(len(one) != 1 for one in fits):
            return None
        named = [day for (day,) in fits]
        # Mon-Wed-Fri is a list.
        if len(named) == 2:
            named = [(named[0] + step) % 7 for step in range((named[1] - named[0]) % 7 + 1)]
        days.update(named)
    return tuple(sorted(days)) or None


def days_of_notice(cut_off: str) -> int | None:
    """1 from "4pm day before". None unless every word is understood."""
    found = _NOTICE.fullmatch(" ".join(cut_off.casefold().split()))
    return None if not found else 0 if found[1] else int(found[2] or 1)


def next_delivery(day: date, days: Collection[int]) -> date:
    """That day or the first after it. With no `days`, any will do."""
    return day + timedelta(days=min(((one - day.weekday()) % 7 for one in days), default=0))
