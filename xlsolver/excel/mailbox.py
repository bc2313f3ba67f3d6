"""The worker's end of a job: files in a folder that vba/addin/Job.bas looks at once a second.

Files, because Excel refuses calls while a cell is being edited, and the search must not wait for that.
"""

import shutil
import sys
import threading
import time
from itertools import count
from pathlib import Path
from typing import Literal

import psutil

State = Literal["working", "asking", "granted", "done", "failed"]

_BEAT_SECONDS = 0.2


class AbandonedError(Exception):
    """Excel has given the run up, or was closed: nobody waits for the answer."""


def from_hex(digits: str) -> str:
    return bytes.fromhex(digits).decode("utf-16-be", "surrogatepass")


def to_hex(text: str) -> str:
    return text.encode("utf-16-be", "surrogatepass").hex()


class Mailbox:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.stop = threading.Event()
        self.excel_pid: int | None = None
        self._status: tuple[State, str] = ("working", "starting")
        self._requests, self._worker = count(), threading.get_ident()
        self._beats = threading.Thread(target=self._beat, daemon=True)
        self._beats.start()

    @property
    def request(self) -> str:
        return self._wait_for("request")

    def show(self, text: str) -> None:
        """Also ends a turn."""
        self._status = ("working", text)

    def ask(self, kind: str, subject: str = "", prompt: str = "") -> str:
        """The add-in replies once Excel is idle."""
        number = f"{next(self._requests)}\n"
        self._status = ("asking", f"{number}{kind}\n{subject.replace(chr(10), ' ')}\n{prompt}")
        reply = self._wait_for("reply", number)
        self._status = ("granted", "") if kind == "turn" else ("working", "working")
        return reply

    def leave_drawing(self, steps: bytes) -> None:
        """The add-in draws it when the job has ended."""
        drawing = self.folder / "drawing"
        try:
            drawing.write_bytes(steps)
        except OSError:
            drawing.unlink(missing_ok=True)
            raise

    def finish(self, state: State, text: str) -> None:
        """The last status stays in the folder until Excel is idle and takes it."""
        self._status = (state, text)
        self.wait_until_closed()
        if not self._wanted():
            shutil.rmtree(self.folder, ignore_errors=True)

    def wait_until_closed(self) -> None:
        """That is, until the last status is posted or the job is abandoned."""
        self._beats.join()

    def _wanted(self) -> bool:
        excel_runs = self.excel_pid is None or psutil.pid_exists(self.excel_pid)
        return excel_runs and (self.folder / "request").exists()

    def _wait_for(self, name: str, start: str = "") -> str:
        while self._wanted():
            try:
                digits, whole, _ = (self.folder / name).read_text("ascii").partition(".")
            except OSError:
                whole = ""
            if whole and (text := from_hex(digits)).startswith(start):
                return text.removeprefix(start)
            time.sleep(0.05)
        raise AbandonedError

    def _beat(self) -> None:
        for beat in count():
            if not self._wanted():
                break
            if (self.folder / "stop").exists():
                self.stop.set()
            state, text = self._status
            posted = self._post(f"{beat}\t{state}\t{self._whereabouts() if state == 'granted' else text}")
            if posted and state in ("done", "failed"):
                break
            time.sleep(_BEAT_SECONDS)
        self.stop.set()

    def _whereabouts(self) -> str:
        """For the message, should the worker hang in its turn."""
        frame = sys._current_frames()[self._worker]
        return f"{frame.f_code.co_name} ({Path(frame.f_code.co_filename).name}, line {frame.f_lineno})"

    def _post(self, status: str) -> bool:
        """Windows refuses while Excel is reading the file."""
        draft = self.folder / "draft"
        try:
            draft.write_text(to_hex(status), "ascii")
            draft.replace(self.folder / "status")
        except OSError:
            return False
        return True
