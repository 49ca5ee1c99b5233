"""A DataFrame, or PyROS's discrete set, as the uncertainty."""

import json

import against_pyros
import pandas as pd
import pyomo.environ as pyo
import pytest

import kadapt
from conftest import TOWNS, relief, solve
from kadapt import InputError

DAYS = pd.DataFrame([[50, 10, 10], [10, 50, 10], [10, 10, 50]], index=list("abc"), columns=TOWNS)


def test_the_rows_are_the_set(capsys):
    results = solve(relief(), scenarios=DAYS, k=range(1, 4))
    assert results.table.objective.tolist() == pytest.approx([500, 340, 290])
    assert results[2].check().objective == pytest.approx(340)
    assert results[2].choose(DAYS.loc["a"]).inside_set is None
    assert ".csv" not in capsys.readouterr().err


@pytest.mark.parametrize("heading", ["weight", "Probability"])
def test_the_weighted_mean_is_what_a_simulation_finds(heading):
    days = DAYS.assign(**{heading: [8, 1, 1]})
    result = solve(relief(), scenarios=days, risk="mean", k=3)
    assert result.objective == pytest.approx(result.simulate(days).mean)
    assert result.objective < 290


@pytest.mark.parametrize("margin", [0.05, "5%"])
def test_a_margin_is_a_share_of_each_range(margin):
    # Each town needs 52. The second depot holds only 100, so 4 go a unit further.
    expected = 2 * 3 * 52 + (1 + 2 + 1) * 52 + 4
    assert solve(relief(), scenarios=DAYS, margin=margin).objective == pytest.approx(expected)


@pytest.mark.parametrize(
    "margin", [{TOWNS[1]: "5%"}, pd.Series([0, 0.05, 0], TOWNS).iloc[::-1], [0, "5%", 0]]
)
def test_each_parameter_may_have_its_own_margin(margin):
    # The second town needs 2 more. The second depot is full, so they cost 2 + 3 each.
    assert solve(relief(), scenarios=DAYS, margin=margin).objective == pytest.approx(500 + 10)


@pytest.mark.parametrize("margin", [{"Nowhere": 0.1}, -0.1, "wide"])
def test_a_bad_margin_is_refused(margin):
    with pytest.raises(InputError, match="margin"):
        solve(relief(), scenarios=DAYS, margin=margin)


def test_a_margin_past_a_stated_bound_is_named_and_can_be_cut_off(tmp_path):
    m = pyo.ConcreteModel()
    m.supply = pyo.Param(initialize=1, mutable=True, within=pyo.NonNegativeReals)
    m.bought = pyo.Var(within=pyo.NonNegativeReals)
    m.cost = pyo.Objective(expr=m.bought)
    m.need = pyo.Constraint(expr=m.supply + m.bought >= 20)
    days = pd.DataFrame({"supply": [1, 11]})

    def solved(**options):
        return kadapt.solve(m, uncertain=[m.supply], scenarios=days, **options)

    inside, crossing = solved(margin=0.05), solved(margin=0.3)
    assert (inside.objective, crossing.objective) == pytest.approx((19.5, 22))
    assert not any("bound" in note for note in inside.notes)
    assert any("lower bound of 0" in note and "clip_margin" in note for note in crossing.notes)
    solved(margin=0.3, clip_margin=True).save(tmp_path / "saved.json")
    assert kadapt.load(tmp_path / "saved.json").check().objective == pytest.approx(20)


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
