import doctest
import re
from pathlib import Path

import pytest

import lagwise

ROOT = Path(__file__).resolve().parents[3]
SAMPLE = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_pages_samples_print_what_it_shows(page, capsys, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    samples = SAMPLE.findall((ROOT / page).read_text(encoding="utf-8"))
    assert samples
    names = {}
    for code, shown in samples:
        exec(code, names)
        assert capsys.readouterr().out.split() == shown.split()


@pytest.mark.parametrize("module", [lagwise, lagwise._model])
def test_the_docstrings_examples_hold(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed
