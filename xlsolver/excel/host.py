"""A running Excel, reached through xlwings. A click only reads through it, so any call may be tried again."""

import atexit
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import psutil
import xlwings

from xlsolver.excel.building import ADDIN

Reply = TypeVar("Reply")

PATIENCE_SECONDS = 20.0


class ExcelError(RuntimeError):
    """Excel cannot do what was asked. The message is for the buyer."""


def tame(engines: Mapping[str, Any]) -> None:
    """Given the loaded modules, it keeps xlwings from harming what is not ours."""
    if windows := engines.get("xlwings._xlwindows"):
        # On quitting and on leaving, it would end every Excel that shows no workbook, whoever started it.
        windows.Apps.cleanup = staticmethod(lambda: None)
        # It would also retry a rejected call for ever, without a pause.
        windows.N_COM_ATTEMPTS = 1
    if mac := engines.get("xlwings._xlmac"):
        # On leaving, it would run any macro called CleanUp, in every Excel.
        atexit.unregister(mac.cleanup)


tame(sys.modules)


def patiently(call: Callable[[], Reply]) -> Reply:
    """Excel rejects calls while a macro runs or a cell is edited. xlwings turns that into any error."""
    started = time.monotonic()
    while True:
        try:
            return call()
        except Exception as error:
            if "-1743" in str(error):  # Apple's number for an event that the user has not permitted.
                where = "System Settings > Privacy & Security > Automation"
                raise ExcelError(f"macOS does not let Python talk to Excel. Allow it in {where}.") from error
            if time.monotonic() > started + PATIENCE_SECONDS:
                raise ExcelError(f"Excel does not answer Python: {str(error)[:300]}") from error
        time.sleep(0.01 + (time.monotonic() - started) / 20)


def run_macro(app: xlwings.App, name: str, *arguments: str | float | bool) -> Any:
    """Keep the arguments short: how long one may be on macOS is not known."""
    return patiently(lambda: app.macro(f"{ADDIN}!{name}")(*arguments))


def calling_excel(job: str) -> xlwings.App:
    """Several may run. On Windows ours is a parent; on macOS a script stands between, so each is asked."""

    def find() -> xlwings.App:
        running = xlwings.apps.keys()
        parents = [parent.pid for parent in psutil.Process().parents() if parent.pid in running]
        *others, last = (xlwings.apps[pid] for pid in parents[:1] or running)
        return next((app for app in others if app.macro(f"{ADDIN}!XlsolverHasJob")(job)), last)

    return patiently(find)


def ask(app: xlwings.App, question: str, book: str, sheet: str = "", address: str = "") -> list[list[str]]:
    """The records with which vba/addin/Survey.bas answers."""
    answer, whole = "", None
    while whole is None or _length(answer) < whole:
        reply = run_macro(app, "XlsolverAsk", question, book, sheet, address, float(_length(answer))) or "!"
        length, _, piece = reply.partition(" ")
        if reply.startswith("!") or (whole is not None and not (piece and int(length) == whole)):
            said = reply[1:] if reply.startswith("!") else "it has changed meanwhile"
            raise ExcelError(f"Excel could not tell the {question} of {sheet or book}: {said}")
        answer, whole = answer + piece, int(length)
    return [line.split("\t") for line in answer.replace("\r", "\n").split("\n")[:-1]]


def _length(text: str) -> int:
    """As VBA counts."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2
