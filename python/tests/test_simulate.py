"""Simulation, replanning and the nominal plan."""

import pandas as pd
import pytest

import kadapt
from conftest import TOWNS, flooded, relief, solve
from kadapt import Box, Budget, InputError

FLOODS = pd.DataFrame(
    [[0, 0, 0], [1, 0, 0], [0, 0, 1], [1, 1, 1]], index=["dry", 2, ("a", 3), "all"], columns=TOWNS
)


def test_a_simulation_agrees_with_the_choices(ladder):
    days = FLOODS.assign(weight=[2, 1, 1, 5])
    simulation, chosen = ladder[3].simulate(days), ladder[3].choose(days)
    assert simulation.rows[["policy", "objective"]].equals(chosen[["policy", "objective"]])
    assert (simulation.scenarios, simulation.served) == (4, 3)
    assert simulation.mean == pytest.approx((chosen.objective * days.weight).sum() / 4)
    assert simulation["worst"] == 290
    assert sum(simulation.policy_shares) == pytest.approx(1)
    with pytest.raises(InputError, match="Rename or drop 'probability'"):
        ladder[3].simulate(FLOODS.assign(weight=1, probability=0.25))


def test_replanning_keeps_the_first_stage_and_ships_only_what_is_needed(ladder):
    cheapest = 2 * (35 + 40) + 10 * (1 + 2 + 1)
    choice = ladder[3].choose(0, replan=True)
    assert (choice.policy, choice.status, choice.objective) == (None, "optimal", cheapest)
    assert choice[flooded().ship][2, "Zürich"] == 10
    rows = ladder[3].simulate(FLOODS, replan=True, threads=1, time_limit=5).rows
    assert rows.objective["dry"] == cheapest
    assert rows.status["all"] == "infeasible"


def test_each_k_gets_a_row_and_a_place_on_the_page(ladder, tmp_path):
    table = ladder.simulate(FLOODS, report=tmp_path / "page.html")
    assert table.served.to_dict() == {1: 4, 2: 3, 3: 3}
    assert "K = 2" in (tmp_path / "page.html").read_text()


def test_plans_for_different_sets_stand_side_by_side(affine):
    days = pd.DataFrame([[20, 20, 20], [30, 20, 20], [20, 20, 35]], columns=TOWNS)
    nominal = solve(relief(), uncertainty_set=Box(10, 30), nominal=True)
    table = kadapt.simulate({"nominal": nominal, "Γ = 1.5 / affine": affine}, days)
    assert table.served.to_dict() == {"nominal": 1, "Γ = 1.5 / affine": 3}
    assert table["mean"].iloc[1] == affine.simulate(days).mean
    with pytest.raises(InputError, match="another model"):
        kadapt.simulate({1: affine, 2: solve(flooded())}, days)


def test_a_parameter_that_the_set_holds_still_keeps_its_value_on_other_days():
    result = solve(relief(), uncertainty_set=Budget(10, [40, 0, 0], 1))
    days = pd.DataFrame([[50, 10, 10], [10, 11, 10]], columns=TOWNS)
    assert result.simulate(days).rows.status.tolist() == ["feasible", "infeasible"]
    assert result.choose(days).status.tolist() == ["feasible", "infeasible"]
