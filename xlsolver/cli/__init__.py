"""The command line."""

import gc
import io
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from typing import NoReturn


def main() -> None:
    launched = time.monotonic()
    _redirect_as_utf8()
    # Leaving by an exception, not by the signal itself, ends the solver's processes on the way out.
    for name in ("SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, lambda received, _: sys.exit(128 + received))
    try:
        # Imported here, so that a Ctrl-C during the import is no traceback either.
        from xlsolver.cli.app import execute

        status = execute(sys.argv[1:], launched)
    except KeyboardInterrupt:
        status = 128 + signal.SIGINT
    _leave(status)


def _redirect_as_utf8() -> None:
    """On Windows a file or a pipe would get the system's code page, which lacks most languages' letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not (
            stream.isatty() or os.environ.get("PYTHONIOENCODING")
        ):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _leave(status: int) -> NoReturn:
    """At once: Python would wait for a solver's thread that was left behind, and sweep all that was read."""
    if threading.active_count() > 1:
        with suppress(OSError, ValueError):
            sys.stdout.flush()
            sys.stderr.flush()
        os._exit(status)
    gc.freeze()
    sys.exit(status)
