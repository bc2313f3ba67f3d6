"""The cells of a workbook file.

It streams the sheets' XML itself: the reader needs error cells, formulas without a saved value, formats
and merges from one fast pass, and must not trust the used range that a sheet declares. python-calamine
is faster, but gives no number formats, and gives errors and unsaved formulas as blanks.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache, cached_property, partial
from pathlib import Path
from typing import TypeVar

from lxml import etree
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string

from xlsolver.workbook.cells import UNSAVED, Area, DefinedName, Fault, Grid, Place, Value
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.reading.sources.grids import cut
from xlsolver.workbook.reading.sources.length import check_length
from xlsolver.workbook.reading.sources.package import Package, open_package, refuse
from xlsolver.workbook.reading.sources.sheet_xml import Batch, UnusualError, joined_runs, matched, parsed
from xlsolver.workbook.reading.values.addresses import area_at
from xlsolver.workbook.schema.limits import MOST_ROWS

T = TypeVar("T")

_ATTRIBUTE = re.compile(r"""(\w+)\s*=\s*["']([^"']*)""")
_ESCAPED = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_ASIAN_DATE_FORMATS = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd") | {56: "m-d"}
_SCRIPT_CALCULATION_ID = "124519"
"""XlsxWriter marks its files with this, and saves 0 as the value of every formula."""


@dataclass
class _Sheet:
    grid: Grid = field(default_factory=dict)
    merges: list[Area] = field(default_factory=list)
    formats: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    """By column, then row, where a filled cell's is not General."""
    formula_columns: set[int] = field(default_factory=set)


@contextmanager
def open_workbook(path: Path) -> Iterator["WorkbookFile"]:
    with open_package(path) as package:
        yield WorkbookFile(package)


class WorkbookFile:
    """A sheet is parsed when it is first asked for."""

    def __init__(self, package: Package) -> None:
        self._package = package
        main = next((part for kind, part in package.related("").values() if kind == "officeDocument"), "")
        if not main.lower().startswith("xl/") and "workbook" not in main.lower():
            refuse(f"{package.name} is not an .xlsx or .xlsm workbook.", "Choose the workbook's file.")
        self._related = package.related(main)
        self._parts: dict[str, str] = {}
        self._names: list[DefinedName] = []
        self._loaded: dict[str, _Sheet] = {}
        self._epoch, self._never_calculated = datetime(1899, 12, 30), False
        with self._malformed_is_damage():
            self._read_workbook(main)

    def sheets(self) -> Sequence[str]:
        return list(self._parts)

    def defined_names(self) -> Sequence[DefinedName]:
        return self._names

    def excel_tables(self) -> Mapping[str, Area]:
        return {name: area._replace(bottom=area.bottom - totals) for name, area, totals in self._tables}

    def totals_rows(self) -> Sequence[Area]:
        return [area._replace(top=area.bottom) for _, area, totals in self._tables if totals]

    def values(self, area: Area) -> Grid:
        return cut(self._sheet(area).grid, area)

    def merges(self, area: Area) -> Sequence[Area]:
        return [merge for merge in self._sheet(area).merges if merge.overlaps(area)]

    def formula_columns(self, sheet: str) -> set[int]:
        return self._sheet(Area(sheet)).formula_columns

    def number_format(self, place: Place) -> str:
        sheet = self._loaded.get(place.sheet) or self._sheet(Area(place.sheet))
        if place.column not in sheet.grid.get(place.row, ()):
            spot = Area(*place, place.row, place.column)
            place = next((merge.corner for merge in sheet.merges if merge.overlaps(spot)), place)
        return sheet.formats[place.column].get(place.row, "General")

    @contextmanager
    def _malformed_is_damage(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (ValueError, LookupError):
            self._package.damaged()

    def _read_workbook(self, part: str) -> None:
        order = []
        for element in self._package.elements(part, "workbookPr", "sheet", "definedName", "calcPr"):
            name = element.get("name", "")
            match etree.QName(element).localname:
                case "sheet":
                    order.append(name)
                    kind, path = self._related[
                        next((str(v) for k, v in element.items() if str(k).endswith("}id")), "")
                    ]
                    if kind == "worksheet":
                        self._parts[name] = path
                case "definedName" if name:
                    owner = element.get("localSheetId")
                    self._names.append(
                        DefinedName(name, element.text or "", order[int(owner)] if owner else None)
                    )
                case "workbookPr" if element.get("date1904") in ("1", "true"):
                    self._epoch = datetime(1904, 1, 1)
                case "calcPr":
                    self._never_calculated = element.get("calcId") == _SCRIPT_CALCULATION_ID

    def _elements_of(self, kind: str, *tags: str) -> Iterator[etree._Element]:
        for one, part in self._related.values():
            if one == kind:
                yield from self._package.elements(part, *tags)

    @cached_property
    def _tables(self) -> list[tuple[str, Area, bool]]:
        return [
            (table.get("displayName") or table.get("name", ""), area, table.get("totalsRowCount", "0") != "0")
            for sheet, sheet_part in self._parts.items()
            for kind, part in self._package.related(sheet_part).values()
            if kind == "table"
            for table in self._package.elements(part, "table")
            if (area := area_at(sheet, table.get("ref", "")))
        ]

    @cached_property
    def _strings(self) -> list[str]:
        return [_unescaped(joined_runs(item)) for item in self._elements_of("sharedStrings", "si")]

    @cached_property
    def _formats(self) -> dict[str, str]:
        """By style, where it is not General."""
        codes, formats = dict(BUILTIN_FORMATS) | _ASIAN_DATE_FORMATS, {}
        for group in self._elements_of("styles", "numFmts", "cellXfs"):
            for style, one in enumerate(group.iterchildren("{*}numFmt", "{*}xf")):
                number = int(one.get("numFmtId", "0"))
                if (code := one.get("formatCode")) is not None:
                    codes[number] = code
                elif (code := codes.get(number, "General")) != "General":
                    formats[str(style)] = code
        return formats

    def _sheet(self, area: Area) -> _Sheet:
        name = area.sheet
        if name not in self._loaded:
            with self._malformed_is_damage():
                if self._package.count_cells(self._parts[name], name) > MOST_ROWS:
                    check_length(self._package, self._parts[name], area)
                self._loaded[name] = self._through(name, partial(self._parse, name))
        return self._loaded[name]

    def _through(self, sheet: str, take: Callable[[Iterable[Batch]], T]) -> T:
        try:
            return take(matched(self._package, self._parts[sheet]))
        except UnusualError:
            return take(parsed(self._package, self._parts[sheet]))

    def _parse(self, name: str, batches: Iterable[Batch]) -> _Sheet:
        sheet, formulas, current = _Sheet(), [], ""
        readers, columns = cache(self._reader), cache(column_index_from_string)
        for cells, merges in batches:
            sheet.merges += filter(None, (area_at(name, merge) for merge in merges))
            for letters, digits, attributes, formula, text in cells:
                if not (text or formula):
                    continue
                read, shown = readers(attributes)
                if len(text) > 1 or (text and read is _unescaped):
                    value = read(text[1:])
                elif formula:
                    value = UNSAVED
                else:
                    continue
                if digits != current:
                    current, number = digits, int(digits)
                    row = sheet.grid.setdefault(number, {})
                row[column := columns(letters)] = value
                if shown:
                    sheet.formats[column][number] = shown
                if formula:
                    formulas.append((row, column))
        sheet.formula_columns = {column for _, column in formulas}
        if self._never_calculated and all(row[column] in (0.0, UNSAVED) for row, column in formulas):
            for row, column in formulas:
                row[column] = UNSAVED
        return sheet

    def _reader(self, attributes: str) -> tuple[Callable[[str], Value], str]:
        """What makes a value of the text of a cell with these attributes, and its number format."""
        given = dict(_ATTRIBUTE.findall(attributes))
        shown = self._formats.get(given.get("s", "0"), "")
        match given.get("t"):
            case "s":
                strings = self._strings
                return lambda text: strings[int(text)], shown
            case "str" | "inlineStr":
                return _unescaped, shown
            case "b":
                return lambda text: text in ("1", "true"), shown
            case "e":
                return Fault, shown
            case "d":
                return lambda text: datetime.fromisoformat(text) if "-" in text else text, shown
        return self._date if shown and is_date_format(shown) else _number, shown

    def _date(self, text: str) -> Value:
        serial = _number(text)
        is_day = isinstance(serial, float) and 0 <= serial < 2_900_000
        return self._epoch + timedelta(days=float(text)) if is_day else serial


def _number(text: str) -> Value:
    number = float(text)
    return number if math.isfinite(number) else Fault("#NUM!")


def _unescaped(text: str) -> str:
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text
