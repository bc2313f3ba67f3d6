"""Processes for work that must be stoppable at any moment.

The standard process pool runs the caller's main script again in each worker on Windows and macOS,
imports from the current folder, which may be anyone's, and cannot end a worker that is busy.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import psutil

from xlsolver.optimize.solution import SolverError

APART: dict[str, Any] = {"start_new_session": True}
"""Options for `Popen`: no console window, and Ctrl-C reaches only the parent, which decides what to keep."""
if sys.platform == "win32":
    APART = {"creationflags": subprocess.CREATE_NO_WINDOW}

_SERVE = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer);"
    " from xlsolver.optimize.processes import serve; serve()"
)
_LOST = "A solver process ended unexpectedly. The computer may be short of memory."


class Worker:
    def __init__(self) -> None:
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _SERVE, str(os.getpid())],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                # Each worker has one core; numpy's own threads would only get in the way.
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
                **APART,
            )
            assert self._process.stdin
            pickle.dump([folder for folder in sys.path if folder], self._process.stdin)
        except OSError as error:
            raise SolverError(f"A solver process could not be started ({error}).") from error

    def call(self, function: Callable[..., Any], watch: Callable[[Any], None] | None = None) -> Any:
        """With `watch`, the function gets an argument of that name, and what it passes there arrives here."""
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        try:
            pickle.dump((function, watch is not None), requests)
            requests.flush()
            while (message := pickle.load(answers))[0] == "news" and watch:
                watch(message[1])
        except (OSError, EOFError, ValueError, pickle.UnpicklingError) as error:
            raise SolverError(_LOST) from error
        if message[0] == "error":
            raise message[1]
        return message[1]

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                assert pipe
                pipe.close()


def serve() -> None:
    """A worker's life."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    # Anything that a solver prints must stay out of the answers.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    def send(kind: str, content: object) -> None:
        pickle.dump((kind, content), answers)
        answers.flush()

    threading.Thread(target=_end_with, args=(psutil.Process(int(sys.argv[1])),), daemon=True).start()
    while True:
        function, is_watched = pickle.load(sys.stdin.buffer)
        try:
            send("result", function(watch=partial(send, "news")) if is_watched else function())
        except Exception as error:
            send("error", error)


def _end_with(parent: psutil.Process) -> None:
    """A parent that is killed cannot end its workers."""
    while parent.is_running():
        time.sleep(0.5)
    os._exit(1)
