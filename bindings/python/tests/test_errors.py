import pickle
from pathlib import Path

import pandas as pd
import pytest

import lagwise


def test_a_fault_in_a_model_has_its_place():
    with pytest.raises(ValueError, match="model.dde:2:7: unknown name 'z'") as caught:
        lagwise.Model.from_text("init y = 1\ny' = -z")
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, lagwise.InputError)
    assert error.values == {"file": "model.dde", "line": 2, "column": 7}


@pytest.mark.parametrize(
    "keywords, message",
    [
        ({"untl": 1}, "did you mean '--until'"),
        ({"at": []}, "at is empty"),
        ({"at": [1, None]}, "at has a missing value"),
        ({"at": object()}, "no keyword takes"),
        ({"at": True}, "at needs a value"),
        ({"at": 1, "each": "no"}, "each is either true or false"),
        ({"at": 1, "params": "-"}, "standard stream"),
        ({"at": 1, "params": {"a": [1]}}, "takes a data frame"),
        ({"at": 1, "params": pd.DataFrame({"a": [1, "x"]})}, "^params, line 3, column 1"),
        ({"at": pd.DataFrame({"t": [1]})}, "at does not take a table"),
    ],
)
def test_bad_keywords_are_named(decay, keywords, message):
    with pytest.raises(lagwise.InputError, match=message):
        decay.ensemble(**keywords)


@pytest.mark.parametrize(
    "members", [{}, [1], {"a": ["x"]}, {"a": [1], "tau": [1, 2]}, {"a": [[1]]}, {"b": [1]}]
)
def test_bad_members_are_refused(decay, members):
    with pytest.raises(lagwise.InputError):
        decay.solve_many(members, at=1)


def test_a_warning_has_a_code_and_points_at_the_caller():
    model = lagwise.Model.from_text("param k = 1\ny' = 1\ninit y = 0")
    with pytest.warns(lagwise.LagwiseWarning) as caught:
        result = model.solve(at=1)
    assert caught[0].message.code == "unused-parameter"
    assert caught[0].filename == __file__
    assert result.attrs["diagnostics"][0]["code"] == "unused-parameter"


def test_a_failed_solve_raises_with_the_rows_so_far():
    with pytest.raises(lagwise.ComputationError) as caught:
        lagwise.Model.from_text("y' = y^2; init y = 1").solve(at=[0.5, 2], no_check=True)
    assert caught.value.result.y.tolist() == [pytest.approx(2, rel=1e-5)]


def test_an_output_cannot_replace_the_model():
    Path("m.dde").write_text("y' = 1; init y = 0")
    with pytest.raises(lagwise.InputError, match="would overwrite"):
        lagwise.Model("m.dde").solve(at=1, output="m.dde")
    assert Path("m.dde").read_text() == "y' = 1; init y = 0"


@pytest.mark.parametrize("command", ["open", "solve_many", "serve"])
def test_the_packages_own_commands_are_not_for_run(command):
    with pytest.raises(lagwise.InputError):
        lagwise.run(command)
