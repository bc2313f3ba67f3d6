"""Which sheets and names of a workbook are ours, and so may be replaced.

A sheet is ours while a workbook-level marker name points at it. Excel and LibreOffice keep such a name
through a save and a rename, and do not give it to a copy of the sheet.
"""

import itertools
import re
import unicodedata
import zlib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from xlsolver.workbook.cells import DefinedName
from xlsolver.workbook.layout import Block, Box, Layout, Sheet, Style, quoted

PUBLIC = ("Plan_", "Risk_", "Replay_", "Estimates_", "Comparison_")
"""One of these starts each name that is meant for the user's formulas."""
PRIVATE = "xlsolver_"
"""Names that start with this are always ours, and hidden."""

_MARKER = PRIVATE + "sheet_"
_PART = PRIVATE + "part_"
_RECORD = PRIVATE + "record_of_"
_PLACED, _EMPTY = PRIVATE + "placed_", PRIVATE + "empty_"
_NOTICE = re.compile(PRIVATE + r"[a-z]+_notice")
# A name follows cells that are cut and pasted. On a single cell, a marker could move to the user's sheet.
WHOLE_SHEET = "$1:$1048576"
_ON_A_SHEET = re.compile(r"=?(?:'((?:[^']|'')+)'|([^'!(),]+))![^!(),]*")
_LONGEST_SHEET_NAME = 31
_NO_LONGER_APPLIES = (
    "This sheet does not apply to the latest plan. It was kept because something refers to it."
)


@dataclass(frozen=True)
class Placement:
    sheets: dict[str, str]
    """By key, the name of each sheet of the layout. One that exists is ours to replace."""
    retired: dict[str, str]
    """By key, our sheets that no longer apply. Delete each one's `marker` with it."""
    names: dict[str, str]
    """The workbook-level names to add or to point anew, markers included, with no "="."""
    before: dict[str, str]
    """By the name of a sheet that is new or moves, the one that it goes in front of."""
    hidden: dict[str, bool]
    """By name, the sheets that have become empty, or have something to say again."""


def marker(key: str) -> str:
    return _MARKER + _as_name(key)


def part_name(table: str, label: str) -> str:
    """Names a further range of a table, such as one supplier's file among several."""
    return f"{_PART}{table}_" + _as_name(label)


def record_with(key: str, names: Iterable[DefinedName]) -> str:
    """The `record` that our sheet with this key was written with."""
    wanted = (_RECORD + _as_name(key)).lower()
    return next((name.refers_to.strip('="') for name in names if name.name.lower() == wanted), "")


def _as_name(text: str) -> str:
    """A name cannot hold signs, or the vowel marks of Hindi and Thai, so a checksum stands for them."""
    plain = re.sub(r"\W", "_", text := unicodedata.normalize("NFC", text))
    if plain == text.replace(" ", "_"):
        return plain
    return f"{plain}_{zlib.crc32(text.casefold().encode(errors='replace')):08x}"


def parts_of(table: str, names: Iterable[DefinedName]) -> list[DefinedName]:
    """A part ends with its sheet, or when it is released."""
    start = part_name(table, "").lower()
    return [
        name
        for name in names
        if name.scope is None and name.name.lower().startswith(start) and "#REF!" not in name.refers_to
    ]


def is_marker(name: DefinedName) -> bool:
    return name.scope is None and name.name.lower().startswith(_MARKER)


def chart_name(number: int) -> str:
    """Tells our charts on a sheet, counted from 1, from those that the user adds."""
    return f"{PRIVATE}chart_{number}"


def mentions(title: str) -> list[str]:
    """The ways in which a formula can name a sheet."""
    return [f"{title}!", f"{quoted(title)}!", f"{title}:"]


def emptied(key: str) -> Sheet:
    """Takes the place of a sheet that no longer applies, where deleting it would break a reference."""
    return Sheet(key, [Block(1, 1, [[_NO_LONGER_APPLIES]], [Style()])])


def sheet_of(refers_to: str) -> str | None:
    """The sheet that a plain reference points at."""
    match = _ON_A_SHEET.fullmatch(refers_to)
    return match and (match[2] or match[1].replace("''", "'"))


def our_sheets(sheets: Iterable[str], names: Iterable[DefinedName]) -> dict[str, str]:
    """By marker, in lower case."""
    return {(_MARKER + key).lower(): sheet for key, sheet in keys_of_sheets(sheets, names).items()}


def keys_of_sheets(sheets: Iterable[str], names: Iterable[DefinedName]) -> dict[str, str]:
    """Our sheets, each by a key that gives its marker."""
    existing = set(sheets)
    return {
        name.name[len(_MARKER) :]: sheet
        for name in names
        if is_marker(name) and (sheet := sheet_of(name.refers_to)) in existing
    }


def sheet_with(key: str, sheets: Iterable[str], names: Iterable[DefinedName]) -> str | None:
    """The name that our sheet with this key has now."""
    return our_sheets(sheets, names).get(marker(key).lower())


def place(
    layout: Layout, sheets: Sequence[str], names: Sequence[DefinedName], spared: Iterable[str] = ()
) -> Placement:
    """Choose where a layout goes in a workbook. `spared` sheets were ours, and are now left to the user."""
    marked = our_sheets(sheets, names)
    ours = {mark: sheet for mark, sheet in marked.items() if sheet not in set(spared)}
    taken = {sheet.casefold() for sheet in sheets}
    users_names = {
        name.name.casefold()
        for name in names
        if name.scope is None and not layout.takes_names and not _is_ours(name, marked.values())
    }
    titles, references = {}, dict.fromkeys(layout.released, "#REF!")
    if layout.takes_names:
        # A notice watches only the cells that were read. Without it, results say they may be out of date.
        references |= {name.name: "#REF!" for name in names if _NOTICE.fullmatch(name.name)}
    for sheet in layout.sheets:
        title = titles[sheet.key] = ours.get(marker(sheet.key).lower()) or free_title(sheet.key, taken)
        taken.add(title.casefold())
        if not sheet.handed_over:
            references[marker(sheet.key)] = f"{quoted(title)}!{WHOLE_SHEET}"
        if sheet.record:
            references[_RECORD + _as_name(sheet.key)] = f'"{sheet.record}"'
        references |= {_free_name(name, users_names): box.on(title) for name, box in sheet.names.items()}
    retired = {key: ours[mark] for key in layout.retired if (mark := marker(key).lower()) in ours}
    flagged = {(one.name.lower(), sheet_of(one.refers_to)) for one in names if one.scope is None}
    hidden, leading, unplaced = {}, [], set()
    for sheet in layout.sheets:
        title, placed, empty = titles[sheet.key], _PLACED + _as_name(sheet.key), _EMPTY + _as_name(sheet.key)
        corner = Box(1, 1, 1, 1).on(title)
        if sheet.is_empty != ((empty.lower(), title) in flagged):
            hidden[title], references[empty] = sheet.is_empty, corner if sheet.is_empty else "#REF!"
        if sheet.leads:
            leading.append(title)
            references[placed] = corner
            # Earlier releases put the results last and left no such name. Those move to the front once.
            unplaced.update([title] * ((placed.lower(), title) not in flagged))
    settled = [title for title in sheets if title not in unplaced and title not in retired.values()]
    before = {
        title: layout.in_front_of for title in titles.values() if layout.in_front_of and title not in sheets
    }
    return Placement(titles, retired, references, before | _places(leading, settled), hidden)


def _places(leading: Sequence[str], sheets: Sequence[str]) -> dict[str, str]:
    """They stand together from the first of them on. One that exists stays where the user has it."""
    rest = list(sheets[sheets.index(leading[0]) :] if leading and leading[0] in sheets else sheets)
    before = {}
    for title in leading:
        if rest and title == rest[0]:
            rest.pop(0)
        elif rest and title not in sheets:
            before[title] = rest[0]
    return before


def _is_ours(name: DefinedName, sheets: Collection[str]) -> bool:
    """Asked of a name that the layout wants. It is broken where the user deleted our sheet."""
    broken = re.fullmatch(r"=?#REF![$\w:#!]*", name.refers_to)
    return bool(broken) or name.name.lower().startswith(PRIVATE) or sheet_of(name.refers_to) in sheets


def free_title(key: str, taken: set[str]) -> str:
    endings = itertools.chain([""], (f" ({number})" for number in itertools.count(2)))
    stem = " ".join(re.split(r"[\s\[\]:*?/\\']+", key)).strip()
    titles = (stem[: _LONGEST_SHEET_NAME - len(ending)] + ending for ending in endings)
    return next(title for title in titles if title.casefold() not in taken)


def _free_name(name: str, taken: set[str]) -> str:
    names = itertools.chain([name], (f"{name}_{number}" for number in itertools.count(2)))
    return next(free for free in names if free.casefold() not in taken)
