"""The Settings table, and the flags that win over it."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from xlsolver.problem.terms import Settings
from xlsolver.workbook.cells import Place
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.reading.log import CellError, Log
from xlsolver.workbook.reading.tables.loading import Loader
from xlsolver.workbook.reading.tables.lookup import agreed
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.given import given_in
from xlsolver.workbook.reading.values.labels import label_of
from xlsolver.workbook.reading.values.names import did_you_mean, is_all, nearest, quoted, word_key
from xlsolver.workbook.reading.values.parsing import Cell, parse
from xlsolver.workbook.schema.keys import SETTING
from xlsolver.workbook.schema.limits import FORMAT
from xlsolver.workbook.schema.parts import Column
from xlsolver.workbook.schema.planning import VALUE
from xlsolver.workbook.schema.settings import FORMAT_VERSION, SETTING_ROWS

_BY_NAME = {word_key(name): setting for setting in SETTING_ROWS for name in (setting.name, *setting.aliases)}
_FIELDS = {field.name for field in fields(Settings)}


@dataclass(frozen=True)
class Chosen:
    """The settings that the table gives."""

    cells: dict[Column, Cell]

    def __getitem__(self, setting: Column) -> Any:
        cell = self.cells.get(setting)
        return setting.default if cell is None or cell.value is None else cell.value

    def settings(self, overrides: Mapping[str, Any], log: Log) -> Settings:
        columns = {setting.field: setting for setting in SETTING_ROWS if setting.field in _FIELDS}
        values = {field: self[setting] for field, setting in columns.items()}
        for field, value in overrides.items():
            if field not in columns:
                log.refuse(None, f'"{field}" is not a setting.', did_you_mean(field, columns).strip())
            elif value is not None:
                try:
                    values[field] = _flag(value, columns[field])
                except CellError as error:
                    log.refuse(None, error.cause, error.remedy)
        return Settings(**values)


def _flag(value: Any, setting: Column) -> Any:
    typed = value if isinstance(value, str | bool) else float(value)
    return parse(Cell(typed, Place("", 1, 1)), setting, number_format=lambda _: "")


def read_settings(rows: list[Row], loader: Loader, log: Log) -> Chosen:
    found: dict[Column, list[Cell]] = {}
    for row in rows:
        if setting := _setting_of(row, log):
            cell = row.values.get(VALUE)
            if cell and cell.value is not None:
                given, _ = given_in(label_of(row.keys[SETTING].value).unit, is_time=True)
                cell = loader.parse(cell._replace(given=given), setting)
            found.setdefault(setting, []).extend([cell] if cell else [])
    chosen = Chosen(
        {
            setting: cells[0]._replace(value=agreed((cell[:2] for cell in cells), setting.name, log))
            for setting, cells in found.items()
            if cells
        }
    )
    _refuse_newer_format(chosen)
    return chosen


def _setting_of(row: Row, log: Log) -> Column | None:
    name = row.keys.get(SETTING)
    if name is None or is_all(name.value):
        log.refuse(
            row.place, "This value has no setting's name beside it.", "Type the name, or clear the cell."
        )
        return None
    words = label_of(name.value).words
    setting = _BY_NAME.get(word_key(words))
    names = [setting.name for setting in SETTING_ROWS]
    # A row with no value may be a subheading.
    if setting is None and (row.values or nearest(words, names, likeness=0.8)):
        remedy = f"{did_you_mean(words, names)}The settings are: {', '.join(names)}."
        log.refuse(name.place, f"{quoted(name.value)} is not a setting.", remedy)
    return setting


def _refuse_newer_format(chosen: Chosen) -> None:
    """Alone, since whatever else looks wrong may be right in that format."""
    if chosen[FORMAT_VERSION] > FORMAT:
        place = chosen.cells[FORMAT_VERSION].place
        cause = f"Format {chosen[FORMAT_VERSION]} is newer than this version knows, which is {FORMAT}."
        raise InputError([Message(cause, "Upgrade xlsolver.", place.sheet, place.address)])
