"""These tests run against the installed package."""

import io
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import lagwise

LAUNCHER = Path(lagwise.__file__).parent / "engine" / "bin" / "lagwise"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def seiqrd():
    return lagwise.Model("seiqrd")


@pytest.fixture
def decay():
    """By the method of steps, y(1) = 1 - a and y(2) = 1 - 2a + a^2/2 if tau is 1."""
    return lagwise.Model.from_text("param a = 1, tau = 1\ny' = -a*y(t - tau)\ninit y = 1")


@pytest.fixture
def command_line():
    def run(line):
        done = subprocess.run(["sh", LAUNCHER, *line.split()], capture_output=True, check=True)
        return pd.read_csv(io.BytesIO(done.stdout), float_precision="round_trip")

    return run
