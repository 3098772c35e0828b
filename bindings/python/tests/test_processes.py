import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stderr
from pathlib import Path

import joblib
import pandas as pd
import pytest

import lagwise

ENDLESS = {"vary": {"beta": "0.9..1.2"}, "members": 1e9, "at": 300}
RAMP = "input u = linear(\"../data/u.csv\", t, v)\ny' = u\ninit y = 0"


def engine_id():
    return lagwise._engine._engine.process.pid


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return state.strip()[:1] not in (b"", b"Z")


def after_one(model, a):
    return model.solve_many({"a": [a]}, at=1).item()


@pytest.mark.parametrize(
    "command, keywords",
    [
        ("ensemble", {**ENDLESS, "output": "result.csv"}),
        ("map", {"vary": {"beta": "0.3:1.2:0.001", "tau": "1:9:0.01"}, "equilibrium": "endemic"}),
    ],
)
def test_ctrl_c_stops_the_job_and_keeps_the_engine(seiqrd, decay, command, keywords):
    before = engine_id()
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        getattr(seiqrd, command)(**keywords)
    assert after_one(decay, 0.25) == pytest.approx(0.75)
    assert engine_id() == before
    assert os.listdir() == []


def test_ctrl_c_amid_short_calls_keeps_the_engine(decay):
    before = engine_id()
    for delay in range(1, 20):
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(delay / 1000, os.kill, [os.getpid(), signal.SIGINT]).start()
            while True:
                assert after_one(decay, delay) == pytest.approx(1 - delay)
    assert engine_id() == before


def test_long_work_shows_a_bar_and_a_death_is_reported(seiqrd, decay):
    class Screen:
        def write(self, text):
            if "] 0%, " in text:
                os.kill(engine_id(), signal.SIGKILL)

        def flush(self):
            pass

    with redirect_stderr(Screen()), pytest.raises(lagwise.EngineError, match="the engine ended"):
        seiqrd.ensemble(**ENDLESS, progress=True)
    assert after_one(decay, 0.5) == pytest.approx(0.5)


def test_threads_get_their_own_results(decay):
    values = range(200)
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda a: after_one(decay, a), values))
    assert found == pytest.approx([1 - a for a in values])


def test_other_processes_can_use_a_model(decay):
    before = engine_id()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(after_one, (decay, 3)) == pytest.approx(-2)
    (table,) = joblib.Parallel(2)([joblib.delayed(decay.solve)(at=2)])
    assert table.y[0] == pytest.approx(-0.5)
    assert after_one(decay, 4) == pytest.approx(-3)
    assert engine_id() == before


def test_a_pickle_carries_the_models_files():
    for folder in ("study/models", "study/data"):
        os.makedirs(folder)
    Path("study/models/ramp.dde").write_text(RAMP)
    Path("study/data/u.csv").write_text("t,v\n0,0\n10,10\n")
    saved = pickle.dumps(lagwise.Model("study/models/ramp.dde"))
    Path("study/data/u.csv").write_text("t,v\n0,0\n10,30\n")
    edited = lagwise.Model("study/models/ramp.dde")
    shutil.rmtree("study")
    lagwise.shutdown()
    assert pickle.loads(saved).solve(at=iter([2])).y[0] == pytest.approx(2)
    assert edited.solve(at=2).y[0] == pytest.approx(6)


def test_a_model_that_left_the_cache_is_sent_again():
    tables = {"../data/u.csv": pd.DataFrame({"t": [0, 10], "v": [0, 10]})}
    first = lagwise.Model.from_text(RAMP, tables=tables)
    for rate in range(40):
        lagwise.Model.from_text(f"y' = {rate}; init y = 0")
    assert first.solve(at=2).y[0] == pytest.approx(2)


def test_a_busy_engine_does_not_outlive_a_killed_parent():
    script = f"""
import lagwise
model = lagwise.Model("seiqrd")
print(lagwise._engine._engine.process.pid, flush=True)
model.ensemble(**{ENDLESS})
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        engine = int(parent.stdout.readline())
        time.sleep(0.3)
        assert is_running(engine)
        parent.kill()
    deadline = time.monotonic() + 30
    while is_running(engine) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not is_running(engine)


def test_a_missing_java_is_named(monkeypatch):
    lagwise.shutdown()
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(lagwise.EngineError, match="Java is missing; install Java 17"):
        lagwise.Model("seiqrd")
