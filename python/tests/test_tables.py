"""A DataFrame, or PyROS's discrete set, as the uncertainty."""

import json

import against_pyros
import pandas as pd
import pytest

from conftest import TOWNS, relief, solve
from kadapt import InputError

DAYS = pd.DataFrame([[50, 10, 10], [10, 50, 10], [10, 10, 50]], index=list("abc"), columns=TOWNS)


def test_the_rows_are_the_set(capsys):
    results = solve(relief(), scenarios=DAYS, k=range(1, 4))
    assert results.table.objective.tolist() == pytest.approx([500, 340, 290])
    assert results[2].check().objective == pytest.approx(340)
    assert results[2].choose(DAYS.loc["a"]).inside_set is None
    assert ".csv" not in capsys.readouterr().err


def test_the_weighted_mean_is_what_a_simulation_finds():
    days = DAYS.assign(weight=[8, 1, 1])
    result = solve(relief(), scenarios=days, risk="mean", k=3)
    assert result.objective == pytest.approx(result.simulate(days).mean)
    assert result.objective < 290


@pytest.mark.parametrize("margin", [0.05, "5%"])
def test_a_margin_is_a_share_of_each_range(margin):
    # Each town needs 52. The second depot holds only 100, so 4 go a unit further.
    expected = 2 * 3 * 52 + (1 + 2 + 1) * 52 + 4
    assert solve(relief(), scenarios=DAYS, margin=margin).objective == pytest.approx(expected)


def test_a_bad_risk_is_refused():
    with pytest.raises(InputError, match=r"^(?!Unknown option).*average"):
        solve(relief(), scenarios=DAYS, risk="average")


@pytest.mark.parametrize("affine", [False, True])
def test_pyros_proves_the_same_optimum_on_a_discrete_set(affine):
    model = against_pyros.transport(3, depots=2, towns=4)
    given = against_pyros.pyros_set("discrete", model, 3)
    expected = against_pyros.by_pyros(model, given, affine)
    assert expected is not None
    assert against_pyros.by_kadapt(model, given, affine) == pytest.approx(expected, rel=1e-5)


def test_the_page_of_unlimited_policies_is_drawn_only_when_asked(tmp_path):
    results = solve(relief(), scenarios=DAYS, k=[2, "any"])
    results.save(tmp_path / "saved.json")
    assert json.loads((tmp_path / "saved.json").read_text())["page"] is None
    results.report(tmp_path / "page.html")
    assert "K = any" in (tmp_path / "page.html").read_text()
