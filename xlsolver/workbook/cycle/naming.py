"""The names of the files that the cycle makes. Each is a valid name on any system."""

import itertools
import os
import re
from pathlib import Path

_ROLLED = re.compile(r" \(from [^()]*\)(?: \d+)?$")


def when(label: str) -> str:
    return f"period {label}" if label.isdigit() else label


def order_number(period: str, supplier: str, site: str = "", prefix: str | None = None) -> str:
    start = (prefix or "").strip()[:30] or "PO"
    rest = [*_words(period[:20]), *_words(site[:30]), *_words(supplier[:40])]
    return start + "-" * start[-1].isalnum() + "-".join(rest)


def order_file(number: str) -> str:
    """Without its suffix. The buyer's prefix may hold signs that a file's name cannot."""
    return re.sub(r"[^\w-]", "-", number).lstrip("-")


def order_folder(workbook: Path, period: str, site: str = "") -> Path:
    name = [_ROLLED.sub("", workbook.stem), "orders", _in_a_name(period), *_words(site[:30])]
    return workbook.with_name(" ".join(name))


def round_folder(workbook: Path, number: int) -> Path:
    return workbook.with_name(f"{workbook.stem} round {number}")


def bid_file(bidder: str, number: int) -> str:
    return " ".join(["Round", str(number), *_words(bidder[:60])])


def rolled_workbook(workbook: Path, first: str) -> Path:
    return workbook.with_name(f"{_ROLLED.sub('', workbook.stem)} (from {_in_a_name(first)}){workbook.suffix}")


def unused(path: Path, suffix: str = "") -> Path:
    """The path, or else the same with a number before its suffix."""
    stem = path.name.removesuffix(suffix)
    numbered = (path.with_name(f"{stem} {number}{suffix}") for number in itertools.count(2))
    return next(free for free in itertools.chain([path], numbered) if not os.path.lexists(free))


def _in_a_name(period: str) -> str:
    return " ".join(re.findall(r"[\w-]+", when(period)[:30]))


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)
