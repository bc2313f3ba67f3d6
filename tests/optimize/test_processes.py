import operator
import os
from functools import partial

import psutil
import pytest

from xlsolver.optimize.processes import Worker
from xlsolver.optimize.solution import SolverError


def test_a_worker_answers_raises_and_leaves_no_process(tmp_path, monkeypatch):
    (tmp_path / "pickle.py").write_text("raise SystemExit('imported from the current folder')")
    monkeypatch.chdir(tmp_path)
    first, second = Worker(), Worker()
    numbers = [worker.call(os.getpid) for worker in (first, second)]
    assert os.getpid() not in numbers
    with pytest.raises(ZeroDivisionError):
        first.call(partial(operator.truediv, 1, 0))
    with pytest.raises(SolverError):
        first.call(partial(os._exit, 1))
    first.end()
    second.end()
    assert not any(map(psutil.pid_exists, numbers))
