"""The key of each imported sheet: the same every month, so that a supplier's new list finds its old one."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from xlsolver.workbook import ownership
from xlsolver.workbook.cells import Area, Cells
from xlsolver.workbook.importing.exports import Export
from xlsolver.workbook.reading.values.names import loose_key

_LONGEST_LABEL = 100
_CHECKSUM = re.compile("_[0-9a-f]{8}$")
_NOT_IN_A_TITLE = re.compile(r"[\s\[\]:*?/\\']+")


def keys_of(
    exports: Sequence[Export], is_whole: bool, imports: Mapping[str, str], source: Cells
) -> list[str]:
    """`imports` has the sheets of the table's earlier imports, by key."""
    table = exports[0].table.name
    if is_whole:
        return [f"{table} {'import' if exports[0].sheet else 'CSV'}"]
    keys, seen = [], Counter[str]()
    for export in exports:
        label = " ".join((export.supplier or f"{export.path.stem} {export.sheet}")[:_LONGEST_LABEL].split())
        label += f" round {export.round}" if export.round else ""
        key = _key(table, label, imports, source)
        seen[mark := _mark(key)] += 1
        keys.append(key if seen[mark] == 1 else f"{key} {seen[mark]}")
    return keys


def _key(table: str, label: str, imports: Mapping[str, str], source: Cells) -> str:
    """The markers of older workbooks have no checksum, so there the sheet must tell whose it is."""
    key, marks = f"{table} {label}", {_mark(earlier) for earlier in imports}
    # For a plain name whose marker is another supplier's. This gives it a checksum, and the same title.
    if _mark(second := key + "\N{NO-BREAK SPACE}") in marks:
        return second
    if _mark(key) in marks and _CHECKSUM.search(_mark(key)):
        return key
    for earlier, sheet in imports.items():
        if _blurred(key) in (earlier.lower(), _CHECKSUM.sub("", earlier).lower()):
            owners = _names_like(label, sheet.removeprefix(f"{table} "), sheet, source)
            if loose_key(label) in owners or not (owners or _CHECKSUM.search(earlier)):
                return key if _mark(earlier) == _mark(key) else earlier
    return second if _mark(key) in marks else key


def _mark(key: str) -> str:
    return ownership.marker(key).lower()


def _names_like(label: str, title: str, sheet: str, source: Cells) -> set[str]:
    """The names in the sheet's cells, or else its title, that differ from `label` only in signs and marks."""
    texts = {
        one for row in source.values(Area(sheet)).values() for one in row.values() if isinstance(one, str)
    }
    like = [text for text in texts if _blurred(text) == _blurred(label)]
    if not like and _blurred(title) == _blurred(label):
        like = [label if title == _NOT_IN_A_TITLE.sub(" ", label).strip() else title]
    return set(map(loose_key, like))


def _blurred(text: str) -> str:
    return re.sub(r"\W", "_", _NOT_IN_A_TITLE.sub(" ", text).strip()).lower()
