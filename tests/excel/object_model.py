"""Excel's object model, as the vba-reference package lists it from the type libraries."""

from functools import cache

import vba_reference

# The reference gives these members as Object or Variant. Each has its type alone, and with an index.
_LOOSELY_TYPED = {
    "ActiveSheet": ("Worksheet", None),
    "Add": ("Worksheet", "Worksheet"),
    "Axes": ("Axes", "Axis"),
    "Borders": ("Borders", "Border"),
    "ChartGroups": ("ChartGroups", "ChartGroup"),
    "ChartObjects": ("ChartObjects", "ChartObject"),
    "DataLabels": ("DataLabels", "DataLabel"),
    "ListObjects": ("ListObjects", "ListObject"),
    "Names": ("Names", "Name"),
    "Parent": ("Workbook", None),
    "PivotTables": ("PivotTables", "PivotTable"),
    "SeriesCollection": ("SeriesCollection", "Series"),
    "Sheets": ("Sheets", "Worksheet"),
    "Workbooks": ("Workbooks", "Workbook"),
    "Worksheets": ("Sheets", "Worksheet"),
}


@cache
def member_of(owner, name):
    """Spelled exactly, or None."""
    member = vba_reference.get_type(owner).member(name)
    return member if member and member.name == name else None


def type_of(owner, name, indexed):
    """What the member gives. Raises LookupError where there is no such member."""
    if (owner, name) == (
        "Legend",
        "Font",
    ):  # Hidden in the type library, and used by the reference's examples.
        return name
    member = member_of(owner, name)
    if member is None:
        raise LookupError(f"{owner} has no member {name}")
    given = member.type or member.returns
    if name in _LOOSELY_TYPED and (name != "Add" or given == "Object"):
        return _LOOSELY_TYPED[name][indexed]
    return given
