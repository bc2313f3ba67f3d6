"""Currencies, as codes, names and signs, and in number formats."""

import re
from functools import lru_cache

from xlsolver.workbook.cells import Value
from xlsolver.workbook.reading.values.names import text_of
from xlsolver.workbook.reading.words import words

_WORDS = words("currencies")
SHARED_SIGNS: dict[str, list[str]] = _WORDS["shared_signs"]
"""The currencies that each may stand for."""
_BY_SPELLING = {code.upper(): code for code in (*_WORDS["codes"], *SHARED_SIGNS)} | {
    sign.upper(): code for code, signs in _WORDS["signs"].items() for sign in signs
}
# Beside an amount, Ft is the forint. Alone, it is a foot.
_BESIDE_AMOUNTS = _BY_SPELLING | {"FT": "HUF"}
CURRENCY_PATTERN = (
    "(?:" + "|".join(map(re.escape, sorted(_BESIDE_AMOUNTS, key=len, reverse=True))) + r"|[\u20a0-\u20bf])\.?"
)


def currency_of(value: Value) -> str:
    """Its code, or a sign that several currencies share. Empty for any other text."""
    return _BY_SPELLING.get(text_of(value).upper().rstrip("."), "")


def currency_beside_amount(sign: str) -> str:
    return _BESIDE_AMOUNTS.get(sign.upper().rstrip("."), sign)


@lru_cache(maxsize=1024)
def currency_in_format(number_format: str) -> str:
    """From `[$£-809]#,##0.00`, `"$"#,##0` or `0.00\\ "EUR"`. A bare locale such as `[$-409]` is none."""
    first = number_format.split(";")[0]
    if tagged := re.search(r"\[\$([^]-]+)", first):
        return currency_beside_amount(tagged[1].strip())
    literal = re.sub(r'\[[^]]*]|[_*].|["\\]|General', "", first)
    return next(filter(None, map(currency_of, re.split(r"[\s\d#?,./()+-]+", literal))), "")
