"""What a button's action can ask of Excel and of the user. vba/addin/Dialogs.bas is the other end."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import xlwings

from xlsolver.excel import steps
from xlsolver.excel.drawing import steps_of
from xlsolver.excel.host import ExcelError, calling_excel
from xlsolver.excel.mailbox import Mailbox
from xlsolver.excel.source import LiveCells
from xlsolver.excel.windows import documents_folder
from xlsolver.workbook.layout import Layout

_LONGEST_LIST = 700
"""A box shows about 1,024 characters."""


class CancelledError(Exception):
    """The user left a box without an answer."""


class Click:
    def __init__(self, mailbox: Mailbox, argument: str) -> None:
        self.mailbox = mailbox
        self.argument = argument
        """What follows the action's name in the request."""

    @cached_property
    def _app(self) -> xlwings.App:
        app = calling_excel(self.mailbox.folder.name)
        self.mailbox.excel_pid = app.pid
        return app

    @contextmanager
    def reading(self) -> Iterator[LiveCells]:
        """Excel is held still meanwhile, unless that takes long or the user is asked something."""
        try:
            cells = self._turn("reading the tables")
            yield cells
            if cells.ask("outline") != cells.outline:
                raise ExcelError("The workbook was rearranged while it was being read. Click again.")
        finally:
            self.mailbox.show("working")

    def draw(self, layout: Layout | Callable[[LiveCells], Layout], front: str = "") -> None:
        """An action's last deed. Excel stays held until the add-in has drawn the layout."""
        cells = self._turn("writing the results")
        if drawing := steps_of(cells, layout(cells) if callable(layout) else layout, front):
            self.mailbox.leave_drawing(steps.listed(drawing))

    def ask(self, prompt: str, suggestion: str = "") -> str:
        return self._of_user("text", suggestion, prompt).strip()

    def choose(self, prompt: str, choices: Sequence[str], suggestion: str = "") -> str:
        """By its name or, failing that, its number in the list."""
        numbered = {str(number): choice for number, choice in enumerate(choices, 1)}
        meant = numbered | {choice.casefold(): choice for choice in choices}
        listed = "\n".join(f"{number}   {choice}" for number, choice in numbered.items())
        if len(choices) > 12 or any(map(str.isdigit, choices)):
            listed = ", ".join(choices)
        if len(listed) > _LONGEST_LIST:
            listed = listed[:_LONGEST_LIST] + "..."
        question = f"{prompt}\n\n{listed}"
        reply = self.ask(question, suggestion)
        while reply.casefold() not in meant:
            reply = self.ask(f'"{reply[:40]}" is not in the list. {question}', suggestion)
        return meant[reply.casefold()]

    def agrees(self, question: str) -> bool:
        return self._of_user("yes or no", "", question) == "yes"

    def tell(self, message: str) -> str:
        """For what must not pass unseen in the status bar. Gives the message back."""
        self.mailbox.ask("tell", "", message)
        return message

    def pick_files(self, title: str) -> list[Path]:
        return [*map(Path, self._of_user("files", "", title).splitlines())]

    @cached_property
    def home(self) -> Path:
        """Where the workbook is saved. For one that is unsaved or on the web, its name in Documents."""
        folder, _, name = self.mailbox.ask("place").rpartition("\n")
        if Path(folder).is_absolute():
            return Path(folder, name)
        return documents_folder() / (name if folder else f"{name}.xlsx")

    @contextmanager
    def copy(self) -> Iterator[Path]:
        """The workbook as it is now, unsaved edits included."""
        if self.home.suffix.lower() not in (".xlsx", ".xlsm"):
            raise ExcelError("This button needs the workbook to be saved as .xlsx or .xlsm first.")
        self.mailbox.ask("copy", str(path := self.mailbox.folder / self.home.name))
        try:
            yield path
        finally:
            path.unlink(missing_ok=True)

    def open(self, path: Path) -> None:
        self.mailbox.ask("open", str(path))

    def open_new(self, content: bytes) -> None:
        """As a workbook that has not been saved."""
        (path := self.mailbox.folder / "Plan.xlsx").write_bytes(content)
        self.mailbox.ask("new", str(path))

    def _turn(self, purpose: str) -> LiveCells:
        # The app is found first, since macOS may ask the user whether to allow that.
        return LiveCells(self._app, self.mailbox.ask("turn", purpose))

    def _of_user(self, kind: str, suggestion: str, prompt: str) -> str:
        if reply := self.mailbox.ask(kind, suggestion, prompt):
            return reply.removeprefix("+")
        raise CancelledError
