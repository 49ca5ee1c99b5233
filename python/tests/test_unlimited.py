import pytest

import kadapt
from conftest import flooded, relief, solve


def test_any_ends_a_list():
    results = solve(flooded(), k=[1, 2, "any"])
    assert results.table.objective.to_dict() == pytest.approx({1: 500, 2: 340, "any": 290})


def test_a_first_stage_without_policies_is_checked_chosen_and_saved(tmp_path):
    result = solve(relief(), uncertainty_set=kadapt.Budget(10, 40, 1), k="any")
    assert (result.k, result.status) == ("any", "optimal")
    assert result.objective == pytest.approx(290)
    result.save(tmp_path / "saved.json")
    loaded = kadapt.load(tmp_path / "saved.json")
    assert loaded.check().objective == pytest.approx(290)
    assert loaded.choose(10).objective == pytest.approx(2 * loaded.first_stage.sum() + 40)


def test_replanning_improves_the_worst_case_of_a_first_stage(ladder):
    assert ladder[1].check(replan=True).objective == pytest.approx(2 * 150 + 40 + 2 * 40)
