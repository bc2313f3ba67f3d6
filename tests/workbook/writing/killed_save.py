"""Run as a program: kills a save at each of its lines and within its write, and prints what is left."""

import itertools
import os
import resource
import signal
import sys
from pathlib import Path

from xlsolver.workbook.layout import Layout, Sheet
from xlsolver.workbook.writing import files, open_destination, with_layout


def kill_at_line(last):
    lines = itertools.count()

    def trace(frame, event, _):
        if frame.f_code.co_filename != files.__file__:
            return None
        if event == "line" and next(lines) == last:
            os.kill(os.getpid(), signal.SIGKILL)
        return trace

    sys.settrace(trace)


def kill_at_byte(last):
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_FSIZE, (last, last))


def main(path):
    layout, old = Layout([Sheet("Summary")]), path.read_bytes()
    new = with_layout(old, layout)
    for arm, step in ((kill_at_line, 1), (kill_at_byte, len(new) // 8)):
        for point in itertools.count(0, step):
            path.write_bytes(old)
            destination = open_destination(path)
            if not (child := os.fork()):
                arm(point)
                destination.save(layout)
                os._exit(0)
            if not os.WIFSIGNALED(os.waitpid(child, 0)[1]):
                break
            print(arm.__name__, {old: "old", new: "new"}.get(path.read_bytes(), "damaged"), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
