"""Rows that hold parameters and no decision, and the parameters' own bounds."""

import pandas as pd
import pulp
import pyomo.environ as pyo
import pytest

import kadapt
from conftest import flooded
from kadapt import Box, Polytope
from kadapt._problem import instance_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore::DeprecationWarning")

ROADS = {"Ash": ["north"], "Elm": []}
DAYS = pd.DataFrame({"Ash": [1, 4], "Elm": [30, 0]})


def in_pulp(bounds):
    demand, problem = pulp.LpVariable.dicts("demand", list(ROADS), *bounds), pulp.LpProblem("towns")
    ship = pulp.LpVariable.dicts("ship", ["north"], 0)
    problem += pulp.lpSum(ship.values())
    for town, roads in ROADS.items():
        problem += pulp.lpSum(ship[road] for road in roads) >= demand[town], f"serve_{town}"
    return problem, {"uncertain": demand}


def in_pyomo(bounds):
    m = pyo.ConcreteModel()
    m.demand, m.ship = pyo.Var(list(ROADS), bounds=bounds), pyo.Var(["north"], bounds=(0, None))
    m.cost = pyo.Objective(expr=m.ship["north"])
    m.serve = pyo.Constraint(
        list(ROADS), rule=lambda m, town: sum(m.ship[r] for r in ROADS[town]) >= m.demand[town]
    )
    return m, {"uncertain": m.demand}


@pytest.mark.parametrize("tool", [in_pulp, in_pyomo])
@pytest.mark.parametrize(
    ("bounds", "given", "message"),
    [
        ((None, None), {"scenarios": DAYS}, r"'serve.Elm.?' fails in 1 of the 2 scenarios"),
        ((None, None), {"scenarios": DAYS[1:]}, r"the scenarios replace 'serve.Elm"),
        ((None, None), {"uncertainty_set": Box(0, 10)}, r"narrowed to where 'serve.Elm"),
        ((0, 10), {}, r"narrowed to where 'serve.Elm"),
        ((0, None), {}, r"narrowed to where 'serve.Elm"),
    ],
)
def test_a_town_without_a_road_is_named(tool, bounds, given, message):
    model, roles = tool(bounds)
    with pytest.warns(UserWarning, match=message) as said:
        instance_of(model, roles | given)
    assert [warning.filename for warning in said if warning.category is UserWarning] == [__file__]


def test_the_problem_is_still_solved_as_the_warning_says():
    problem, roles = in_pulp((None, None))
    with pytest.warns(UserWarning, match="serve_Elm"):
        result = kadapt.solve(problem, uncertainty_set=Box(0, 10), page=False, **roles)
    assert (result.status, result.objective) == ("optimal", 10)


def test_a_row_that_changes_nothing_or_is_plainly_the_set_passes_in_silence():
    model, roles = in_pyomo((None, None))
    files = instance_of(model, roles | {"uncertainty_set": Box(-5, [10, 0])}).files
    assert b"serve[Elm]" in files["set.mps"]
    m = flooded()
    assert b" L  one" in instance_of(m, {"uncertain": m.flood}).files["set.mps"]


def test_bounds_that_narrow_a_given_set_are_named_unless_it_is_open_there():
    m = flooded()
    m.del_component(m.one)
    with pytest.warns(UserWarning, match=r"own bounds on 'flood\[Zürich\]'$"):
        narrowed = instance_of(m, {"uncertain": m.flood, "uncertainty_set": Box(0, [1, 3, 1])})
    assert "UP BND  flood[Zürich]  1.0" in narrowed.files["set.mps"].decode()
    instance_of(m, {"uncertain": m.flood, "uncertainty_set": Polytope([1, 1, 1], 2)})
