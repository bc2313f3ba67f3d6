"""The process that a click starts. It does one action and ends."""

import os
import sys
import threading
import time
import traceback
from contextlib import suppress
from pathlib import Path

import psutil

from xlsolver.excel.mailbox import AbandonedError, Mailbox, State, from_hex

_SECONDS_TO_LEAVE = 5
_OUT_OF_DATE = 'xlsolver has changed since its add-in was made. Close Excel and run "xlsolver install".'


def main(folder_digits: str, edition: str = "") -> None:
    # Excel's current folder may be a received workbook's, and the solver's processes would inherit it.
    os.chdir(sys.prefix)
    mailbox = Mailbox(Path(from_hex(folder_digits)))
    threading.Thread(target=_leave_even_if_stuck, args=[mailbox], daemon=True).start()
    mailbox.finish(*_outcome(mailbox, edition))
    os._exit(0)  # A stopped solver's thread may linger.


def _outcome(mailbox: Mailbox, edition: str) -> tuple[State, str]:
    try:
        # Imported late: this takes seconds, and by now Excel hears from us, even if it fails.
        _load_xlwings_alone()
        from xlsolver.excel import actions, building

        return actions.answer(mailbox) if edition == building.edition() else ("failed", _OUT_OF_DATE)
    except AbandonedError:
        return "failed", ""
    except Exception as error:
        log = mailbox.folder.with_name("xlsolver-error.txt")
        log.write_text(traceback.format_exc(), "utf-8")
        said = f"{type(error).__name__}: {str(error)[:300]}"
        return "failed", f"Something went wrong. Python said: {said}\nThe details are in {log}."


def _load_xlwings_alone() -> None:
    """xlwings loads these wherever they are installed, for tables and pictures that no click gives it."""
    hidden = [name for name in ("pandas", "matplotlib", "plotly") if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import xlwings  # noqa: F401
    finally:
        for name in hidden:
            del sys.modules[name]


def _leave_even_if_stuck(mailbox: Mailbox) -> None:
    mailbox.wait_until_closed()
    time.sleep(_SECONDS_TO_LEAVE)
    for solver in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            solver.kill()
    os._exit(1)
