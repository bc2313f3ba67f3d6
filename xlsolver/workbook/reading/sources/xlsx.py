"""The cells of a workbook file.

It streams the sheets' XML itself: the reader needs error cells, formulas without a saved value, formats
and merges from one fast pass, and must not trust the used range that a sheet declares.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path

from lxml import etree
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string

from xlsolver.workbook.cells import UNSAVED, Area, DefinedName, Fault, Grid, Place, Value
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.reading.sources.grids import cut
from xlsolver.workbook.reading.sources.package import Package, open_package, refuse
from xlsolver.workbook.reading.values.addresses import area_at

_ESCAPED = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_ASIAN_DATE_FORMATS = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd") | {56: "m-d"}
_SCRIPT_CALCULATION_ID = "124519"
"""XlsxWriter marks its files with this, and saves 0 as the value of every formula."""


@dataclass
class _Sheet:
    grid: Grid = field(default_factory=dict)
    merges: list[Area] = field(default_factory=list)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    """Only of percentages and dates."""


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
        return cut(self._sheet(area.sheet).grid, area)

    def merges(self, area: Area) -> Sequence[Area]:
        return [merge for merge in self._sheet(area.sheet).merges if merge.overlaps(area)]

    def number_format(self, place: Place) -> str:
        sheet = self._sheet(place.sheet)
        if (place.row, place.column) not in sheet.formats and place.column not in sheet.grid.get(
            place.row, ()
        ):
            spot = Area(*place, place.row, place.column)
            place = next((merge.corner for merge in sheet.merges if merge.overlaps(spot)), place)
        return sheet.formats.get((place.row, place.column), "General")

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
        return [_text(item) for item in self._elements_of("sharedStrings", "si")]

    @cached_property
    def _formats(self) -> dict[str, tuple[str, bool]]:
        """By style: a percentage's or a date's format, and whether it is a date's."""
        codes, formats = dict(BUILTIN_FORMATS) | _ASIAN_DATE_FORMATS, {}
        for group in self._elements_of("styles", "numFmts", "cellXfs"):
            for style, one in enumerate(group.iterchildren("{*}numFmt", "{*}xf")):
                number = int(one.get("numFmtId", "0"))
                if (code := one.get("formatCode")) is not None:
                    codes[number] = code
                elif (code := codes.get(number, "")) and ((is_date := is_date_format(code)) or "%" in code):
                    formats[str(style)] = (code, is_date)
        return formats

    def _sheet(self, name: str) -> _Sheet:
        if name not in self._loaded:
            self._package.count_cells(self._parts[name], name)
            with self._malformed_is_damage():
                self._loaded[name] = self._parse(name)
        return self._loaded[name]

    def _parse(self, name: str) -> _Sheet:
        sheet, number = _Sheet(), 0
        formulas: list[tuple[int, int]] = []
        for element in self._package.elements(self._parts[name], "row", "mergeCell"):
            if element.tag.endswith("}mergeCell"):
                sheet.merges += filter(None, [area_at(name, element.get("ref", ""))])
            else:
                number = int(element.get("r") or number + 1)
                self._parse_row(element, number, sheet, formulas)
        if self._never_calculated and all(
            sheet.grid[row][column] in (0.0, UNSAVED) for row, column in formulas
        ):
            for row, column in formulas:
                sheet.grid[row][column] = UNSAVED
        return sheet

    def _parse_row(
        self, row: etree._Element, number: int, sheet: _Sheet, formulas: list[tuple[int, int]]
    ) -> None:
        column, values, formats = 0, {}, self._formats
        for cell in row:
            address = cell.get("r")
            column = column_index_from_string(address.rstrip("0123456789")) if address else column + 1
            value, is_formula = self._value(cell)
            if value is None:
                continue
            if formats and isinstance(value, float) and (shown := formats.get(cell.get("s", "0"))):
                sheet.formats[number, column], is_date = shown
                value = self._date(value) if is_date else value
            values[column] = value
            if is_formula:
                formulas.append((number, column))
        if values:
            sheet.grid.setdefault(number, {}).update(values)

    def _value(self, cell: etree._Element) -> tuple[Value | None, bool]:
        """The value, and whether a formula made it."""
        kind, text, is_formula = cell.get("t"), None, False
        for part in cell:
            tag = part.tag
            if tag.endswith("}v"):
                text = part.text or ""
            elif tag.endswith("}f"):
                is_formula = True
            elif tag.endswith("}is"):
                return _text(part), is_formula
        if kind == "str" and text is not None:
            return _unescaped(text), is_formula
        if not text:
            return UNSAVED if is_formula else None, is_formula
        return self._typed(kind, text), is_formula

    def _typed(self, kind: str | None, text: str) -> Value:
        match kind:
            case "s":
                return self._strings[int(text)]
            case "b":
                return text in ("1", "true")
            case "e":
                return Fault(text)
            case "d":
                return datetime.fromisoformat(text) if "-" in text else text
        number = float(text)
        return number if math.isfinite(number) else Fault("#NUM!")

    def _date(self, serial: float) -> Value:
        return self._epoch + timedelta(days=serial) if 0 <= serial < 2_900_000 else serial


def _text(item: etree._Element) -> str:
    """Rich text comes in runs. The reading aids of Japanese text are not part of it."""
    if len(item) == 1 and (only := item[0]).tag.endswith("}t"):
        return _unescaped(only.text or "")
    runs = (run for part in item.iterchildren("{*}t", "{*}r") for run in part.iter("{*}t"))
    return _unescaped("".join(run.text or "" for run in runs))


def _unescaped(text: str) -> str:
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text
