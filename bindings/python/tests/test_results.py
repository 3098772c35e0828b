import datetime
import inspect
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lagwise


def assert_same_bits(found, expected):
    pd.testing.assert_frame_equal(found, expected, check_exact=True, check_dtype=False)


def test_a_solve_equals_the_command_lines(seiqrd, command_line):
    found = seiqrd.solve(at=[30, 60], set={"beta": 0.1 + 0.7}, from_=1, rtol=1e-8)
    line = "solve seiqrd --at 30,60 --set beta=0.7999999999999999 --from 1 --rtol 1e-8 --json j"
    assert_same_bits(found, command_line(line))
    assert found.attrs == json.loads(Path("j").read_text())


def test_an_ensemble_equals_the_command_lines(seiqrd, command_line):
    seed = 2**62 + 1
    found = seiqrd.ensemble(
        vary={"beta": "0.8..1.2", "p": np.array([0.1, 0.2])},
        group="p",
        members=1e2,
        measure={"peak": "max(I)"},
        quantiles=(0.1, 0.9),
        seed=seed,
    )
    line = (
        "ensemble seiqrd --vary beta=0.8..1.2 --vary p=0.1,0.2 --group p --members 100"
        f" --measure peak=max(I) --quantiles 0.1,0.9 --seed {seed}"
    )
    assert_same_bits(found, command_line(line))
    assert found.members.dtype == np.int64


def test_tables_and_arrays_of_members_equal_the_command_lines(seiqrd, command_line):
    members = pd.DataFrame(np.random.default_rng(1).uniform(1, 1.2, (300, 2)))
    members.columns = ["beta", "tau"]
    members.to_csv("members.csv", index=False)
    expected = command_line("ensemble seiqrd --params members.csv --at 30,60,90 --each")
    assert_same_bits(seiqrd.ensemble(params=members, at=[30, 60, 90], each=True), expected)
    array = seiqrd.solve_many(members, at=[30, 60, 90], columns=["I", "S"])
    assert np.array_equal(array, expected[["I", "S"]].to_numpy().reshape(300, 3, 2))


def test_a_member_that_fails_has_nan_from_there_on():
    # The solution is 1/(1 - a*t).
    model = lagwise.Model.from_text("param a = 1, d = 1\ny' = a*y^2 + 0*y(t - d)\ninit y = 1")
    with pytest.warns(lagwise.LagwiseWarning) as caught:
        array = model.solve_many({"a": [0.25, 1, np.nan, 0], "d": [1, 1, 1, -1]}, at=[0.5, 2])
    expected = [[8 / 7, 2], [2, np.nan], [np.nan, np.nan], [np.nan, np.nan]]
    np.testing.assert_allclose(array[..., 0], expected, rtol=1e-5)
    assert "members-failed" in {warning.message.code for warning in caught}


def test_members_may_be_scalars_or_none_and_may_be_measured(decay):
    measures = decay.solve_many({"a": [0.5, 1], "tau": 1}, until=2, measure={"end": "final(y)"})
    np.testing.assert_allclose(measures, [[0.125], [-0.5]])
    assert decay.solve_many({"a": []}, at=[1, 2]).shape == (0, 2, 1)


def test_a_repeated_call_takes_the_new_members(decay):
    for a in (0.25, 0.5, 0.75):
        assert decay.solve_many({"a": [a]}, at=1).item() == pytest.approx(1 - a)


def test_solve_many_is_spot_checked():
    model = lagwise.Model("mackey-glass")
    for _ in range(2):
        with pytest.warns(lagwise.LagwiseWarning):
            model.solve_many({"tau": [30]}, at=range(0, 5000, 100))


def test_dates_go_in_and_come_out(decay):
    days = pd.date_range("2020-03-02", periods=3, freq="720min")
    found = decay.solve(at=days.values, origin=datetime.date(2020, 3, 1), date_column=True)
    assert found.t.tolist() == [1, 1.5, 2]
    assert found.date.tolist() == days.tolist()


def test_a_fit_takes_dated_data_and_returns_its_other_tables():
    growth = lagwise.Model.from_text("param r = 1\ny' = r\ninit y = 0")
    days = pd.date_range("2020-03-01", periods=5, tz="Asia/Tokyo")
    data = pd.DataFrame({"seen": [0, 2.1, None, 5.9, 8.1]}, index=days)
    fit = growth.fit(data=data, time="date", observe={"y": "seen"}, free={"r": "0..5"}, curve=True)
    # Least squares through the origin.
    assert fit.estimate[0] == pytest.approx((2.1 + 3 * 5.9 + 4 * 8.1) / 26, rel=1e-5)
    assert fit.attrs["origin"] == "2020-03-01"
    assert fit.tables["curve"].date.max() == pd.Timestamp("2020-03-05")


@pytest.mark.parametrize("labels", [["007", "12"], ["=1+1", 'a,"b"\u03b2'], [2**60, 2**60 + 1]])
def test_labels_stay_text(decay, labels):
    found = decay.ensemble(params=pd.DataFrame({"a": [1, 2], "label": labels}), at=1, each=True)
    assert found.label.tolist() == [str(label) for label in labels]


def test_a_plot_is_shown_in_a_notebook(decay):
    from IPython.core.interactiveshell import InteractiveShell
    from IPython.utils.capture import capture_output

    InteractiveShell.instance()
    try:
        with capture_output() as cell:
            result = decay.solve(until=5, plot=True)
    finally:
        InteractiveShell.clear_instance()
    assert "image/png" in cell.outputs[0].data
    result.figure.save("plot.png")
    assert Path("plot.png").read_bytes().startswith(b"\x89PNG")


def test_the_models_keywords_hold_for_every_call():
    model = lagwise.Model.from_text("param a = 0, b = 0\ny' = a + b\ninit y = 0", set={"a": 1})
    assert model.solve(at=1, set={"b": 2}).y[0] == pytest.approx(3)
    assert model.solve(at=1, set={"a": 5}).y[0] == pytest.approx(5)
    assert model.convert() == model.text
    assert (model.parameters, model.states) == (["a", "b"], ["y"])


def test_every_flag_is_a_documented_keyword():
    listed = Path(lagwise.__file__).parent / "engine" / "commands.json"
    for command in json.loads(listed.read_text(encoding="utf-8")):
        method = getattr(lagwise.Model, command["name"])
        keywords = {name.rstrip("_") for name in inspect.signature(method).parameters}
        assert keywords >= {flag["name"] for flag in command["flags"]}
        assert command["help"][:20] in method.__doc__
    assert "--every" in lagwise.run("solve", help=True)


def test_the_package_has_the_engines_version(command_line):
    assert command_line("--version").columns[0] == f"lagwise {lagwise.__version__}"
