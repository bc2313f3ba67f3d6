"""The workbook part: its list of sheets, its defined names and how it opens."""

from lxml import etree

from xlsolver.workbook.cells import DefinedName
from xlsolver.workbook.writing.package import MAIN, OFFICE, Element, Package, Relationship, child

_LINK_ID = f"{{{OFFICE}}}id"
_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")


class Book:
    """Changes reach the package on `store`."""

    def __init__(self, package: Package) -> None:
        self._package = package
        main = package.related("", "officeDocument")
        self.part = main.part if main else "xl/workbook.xml"
        self._root = package.xml(self.part)
        self._sheets = child(self._root, "sheets")
        self._names = child(self._root, "definedNames", after=_BEFORE_NAMES)

    def store(self) -> None:
        if not len(self._names):
            self._root.remove(self._names)
        self._package.set_xml(self.part, self._root)

    @property
    def titles(self) -> list[str]:
        return [entry.get("name", "") for entry in self._sheets.findall("*")]

    def sheet_part(self, title: str) -> str:
        return self._link(title).part

    def set_sheet(self, title: str, part: str, hidden: bool) -> None:
        """A sheet that exists keeps its place, and stays hidden or shown as the user left it."""
        link_id = self._package.relate(self.part, "worksheet", part)
        if title in self.titles:
            self._entry(title).set(_LINK_ID, link_id)
            return
        sheet_id = max([0, *(int(entry.get("sheetId", 0)) for entry in self._sheets.findall("*"))]) + 1
        state = {"state": "hidden"} if hidden else {}
        attributes = {"name": title, "sheetId": str(sheet_id), **state, _LINK_ID: link_id}
        etree.SubElement(self._sheets, MAIN + "sheet", attributes, nsmap={"r": OFFICE})

    def move_before(self, title: str, other: str) -> None:
        """Names and views count sheets by position, and must go on meaning the same ones."""
        old, entry = self.titles, self._entry(title)
        self._entry(other).addprevious(entry)
        new = {name: position for position, name in enumerate(self.titles)}
        for entry in self._root.iter(MAIN + "definedName", MAIN + "workbookView"):
            is_view = entry.tag == MAIN + "workbookView"
            position = entry.get(attribute := "activeTab" if is_view else "localSheetId", "0" * is_view)
            if position and int(position) < len(old):
                entry.set(attribute, str(new[old[int(position)]]))
            entry.attrib.pop("firstSheet", "")

    def set_hidden(self, title: str, hidden: bool) -> None:
        if hidden:
            self._entry(title).set("state", "hidden")
        else:
            self._entry(title).attrib.pop("state", "")

    def is_hidden(self, title: str) -> bool:
        return self._entry(title).get("state", "visible") != "visible"

    def empty_sheet(self, title: str) -> None:
        """Drop its parts, and the names by which Excel knows its filter and print area."""
        self._package.unrelate(self.part, self._link(title))
        for entry in self._names.findall("*"):
            if self._scope(entry) == title and entry.get("name", "").startswith("_xlnm."):
                self._names.remove(entry)
        # The chain lists formula cells, and Excel calls a file damaged if one is gone. It makes a new chain.
        if chain := self._package.related(self.part, "calcChain"):
            self._package.unrelate(self.part, chain)

    def remove_sheet(self, title: str) -> None:
        self.empty_sheet(title)
        position = self.titles.index(title)
        self._names[:] = [entry for entry in self._names if self._scope(entry) != title]
        self._sheets.remove(self._entry(title))
        for entry in self._root.iter(MAIN + "definedName", MAIN + "workbookView"):
            for attribute in ("localSheetId", "activeTab", "firstSheet"):
                if (later := int(entry.get(attribute, 0))) >= max(position, 1):
                    entry.set(attribute, str(later - 1))

    @property
    def active(self) -> str:
        """The sheet that shows when the workbook opens."""
        view = next(self._root.iter(MAIN + "workbookView"), None)
        position = 0 if view is None else int(view.get("activeTab", 0))
        return next(iter(self.titles[position:] or self.titles), "")

    def activate(self, title: str) -> None:
        for view in self._root.iter(MAIN + "workbookView"):
            view.set("activeTab", str(self.titles.index(title)))

    @property
    def names(self) -> list[DefinedName]:
        entries = self._names.findall("*")
        return [DefinedName(entry.get("name", ""), entry.text or "", self._scope(entry)) for entry in entries]

    def set_name(self, name: DefinedName, hidden: bool = False) -> None:
        self.remove_name(name.name, name.scope)
        entry = etree.SubElement(self._names, MAIN + "definedName", name=name.name)
        entry.text = name.refers_to
        if name.scope is not None:
            entry.set("localSheetId", str(self.titles.index(name.scope)))
        if hidden:
            entry.set("hidden", "1")

    def remove_name(self, name: str, scope: str | None = None) -> None:
        for entry in self._names.findall("*"):
            if entry.get("name", "").casefold() == name.casefold() and self._scope(entry) == scope:
                self._names.remove(entry)

    def recalculate_on_opening(self) -> None:
        child(self._root, "calcPr", after=(*_BEFORE_NAMES, "definedNames")).set("fullCalcOnLoad", "1")

    def _entry(self, title: str) -> Element:
        return self._sheets.findall("*")[self.titles.index(title)]

    def _link(self, title: str) -> Relationship:
        link_id = self._entry(title).get(_LINK_ID)
        return next(link for link in self._package.relationships(self.part) if link.id == link_id)

    def _scope(self, entry: Element) -> str | None:
        position = entry.get("localSheetId")
        return None if position is None else dict(enumerate(self.titles)).get(int(position), "")
