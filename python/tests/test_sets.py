"""Each set's worst case, against a linear program over its definition."""

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from pyomo.contrib import pyros

import kadapt
from conftest import TOWNS, relief, solve
from kadapt import Box, Budget, Ellipsoid, InputError, Polytope

NOMINAL, DEVIATION = np.array([2e4, -3, 0.5, 7]), np.array([5e3, 2, 0.01, 0])
DIRECTIONS = np.random.default_rng(1).normal(size=(6, 4)) / [5e3, 2, 0.01, 1]


def supports(given):
    """The greatest value over the set of each direction."""
    m = pyo.ConcreteModel()
    m.z = pyo.Param(range(4), mutable=True, initialize=0)
    m.top = pyo.Var(range(len(DIRECTIONS)))
    m.rows = pyo.Constraint(
        m.top.index_set(), rule=lambda m, i: m.top[i] >= sum(DIRECTIONS[i] * [*m.z.values()])
    )
    m.cost = pyo.Objective(expr=sum(m.top.values()))
    return kadapt.solve(m, uncertain=m.z, uncertainty_set=given)[m.top].to_numpy()


@pytest.mark.parametrize("two_sided", [False, True])
@pytest.mark.parametrize("budget", [0, 0.4, 1.5, 9])
def test_a_budget_is_spent_on_the_greatest_gains(budget, two_sided):
    deviation = DEVIATION * [1, -1, 1, 1]
    gains = DIRECTIONS * deviation
    gains = -np.sort(-(abs(gains) if two_sided else gains.clip(0)))
    expected = DIRECTIONS @ NOMINAL + gains @ (budget - np.arange(4)).clip(0, 1)
    given = Budget(NOMINAL, deviation, budget, two_sided=two_sided)
    assert supports(given) == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize("origin", [0, 1e7])
@pytest.mark.parametrize("days", [1, 3, 30])
def test_an_ellipsoid_reaches_as_far_as_its_covariance_says(days, origin):
    history = pd.DataFrame(np.random.default_rng(days).normal(size=(days, 4)) * DEVIATION)
    covariance = history.cov(ddof=0)
    center = NOMINAL + origin * DEVIATION
    reach = 1.5 * np.sqrt(np.diag(DIRECTIONS @ covariance.to_numpy() @ DIRECTIONS.T))
    shuffled = covariance.loc[[2, 0, 3, 1], [1, 3, 0, 2]]
    found = supports(Ellipsoid(center, shuffled, 1.5))
    assert found - DIRECTIONS @ center == pytest.approx(reach, abs=2e-4)


def test_the_ellipsoids_of_pyros_are_taken_as_they_are():
    lengths = np.array([5e3, 2, 0.01, 1])
    shape = np.outer(lengths, lengths) * (np.eye(4) + 1) / 2
    for given, matrix in [
        (pyros.AxisAlignedEllipsoidalSet(NOMINAL, DEVIATION), np.diag(DEVIATION**2)),
        (pyros.EllipsoidalSet(NOMINAL, shape, scale=9), 9 * shape),
    ]:
        expected = DIRECTIONS @ NOMINAL + np.sqrt(np.diag(DIRECTIONS @ matrix @ DIRECTIONS.T))
        assert supports(given) == pytest.approx(expected, abs=2e-4)


def test_an_ellipsoid_is_cut_by_the_other_sets_of_its_list():
    ball = Ellipsoid(NOMINAL, np.diag(DEVIATION**2), 1)
    gains = (DIRECTIONS * DEVIATION).clip(0)
    expected = DIRECTIONS @ NOMINAL + np.linalg.norm(gains, axis=1)
    assert supports([ball, Box(NOMINAL, np.inf)]) == pytest.approx(expected, abs=2e-4)


def by_pyros_definition(given):
    m = pyo.ConcreteModel()
    m.set = pyo.Block()
    z = given.set_as_constraint(block=m.set).uncertain_param_vars
    m.top = pyo.Objective(expr=0, sense=pyo.maximize)
    for direction in DIRECTIONS:
        m.top.expr = sum(direction * z)
        pyo.SolverFactory("appsi_highs").solve(m)
        yield pyo.value(m.top)


BOX = pyros.BoxSet(np.column_stack([NOMINAL - DEVIATION, NOMINAL + DEVIATION / 2]))
FACTORS = pyros.FactorModelSet(
    NOMINAL, 2, np.outer(DEVIATION, [1, 1]) * DIRECTIONS[:2].T.clip(-1, 1) + np.eye(4, 2), 0.3
)


@pytest.mark.parametrize(
    "given",
    [
        pyros.BudgetSet([[1, 1, 0, 0], [0, 1, 1, 1]], [3, 2], origin=NOMINAL),
        pyros.PolyhedralSet(np.vstack([-np.eye(4), [1e-3, 1, 50, 2]]), [1, 2, 0, 4, 9]),
        pyros.CardinalitySet(NOMINAL, DEVIATION, 1.7, negative_deviation=[1e3, 0, 0.03, 1]),
        pyros.IntersectionSet(box=BOX, budget=pyros.CardinalitySet(NOMINAL, DEVIATION, 1)),
        pyros.CartesianProductSet(
            [pyros.BoxSet([(1, 2)]), pyros.CardinalitySet([1] * 3, [1] * 3, 1)]
        ),
        FACTORS,
    ],
    ids=lambda given: type(given).__name__,
)
def test_the_sets_of_pyros_mean_what_pyros_says(given):
    assert supports(given) == pytest.approx(list(by_pyros_definition(given)), abs=2e-4)


def test_values_may_come_in_order_or_by_any_key(tmp_path):
    m = relief()
    m.most = pyo.Param(TOWNS, initialize=dict(zip(TOWNS, [20, 30, 40], strict=True)))
    by_index = {"a,b": 40, "Zürich": 30, "New York": 20}
    spellings = [
        [20, 30, 40],
        m.most,
        by_index,
        pd.Series(by_index),
        {m.demand: by_index},
        {"demand": [20, 30, 40]},
        {m.demand[town].name: most for town, most in by_index.items()},
        {("demand", town): most for town, most in by_index.items()},
    ]
    days = [
        kadapt.write_day(tmp_path, i, m, uncertain=m.demand, uncertainty_set=Box(m.demand, upper))
        for i, upper in enumerate(spellings)
    ]
    assert len({(day / "set.mps").read_text() for day in days}) == 1
    assert "UP BND  demand[Zürich]  30.0" in (days[0] / "set.mps").read_text()


def test_a_list_of_sets_is_their_intersection():
    two_towns = Polytope(pd.DataFrame({"Zürich": [1], "a,b": [2]}), 60)
    result = solve(relief(), uncertainty_set=[Box(10, 50), two_towns])
    assert result.objective == 2 * (50 + 40 + 25) + 50 + 2 * 40 + 25


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (Box(0, [1, 2]), "upper has 2 values, but there are 3 parameters"),
        (Box(0, {"Zürich": 1}), r"no value for 'demand\[New York\]', nor for 1 more"),
        (Box(0, {"demand[Zurich]": 1}), r"Did you mean 'demand\[Zürich\]'"),
        (Box(0, [1, None, 2]), r"no number for 'demand\[Zürich\]'"),
        (Box(0, "much"), "must hold numbers"),
        (Box(5, [6, 4, 6]), r"no value of 'demand\[Zürich\]' lies between"),
        (Budget(0, 1, -1), "budget must be one number"),
        (Polytope([[1, 1]], [1]), "3 parameters"),
        (Polytope([[1, 1, 1]], -1, lower=0), "empty"),
        (pyros.CartesianProductSet([pyros.DiscreteScenarioSet([(1,)])] * 3), "the whole set"),
        (pyros.BoxSet([(0, 1)]), "BoxSet has 1 dimensions"),
        (Ellipsoid(0, np.eye(2), 1), "covariance has the shape"),
        (Ellipsoid(0, np.ones((3, 3)) - np.eye(3) / 2, 1), "positive semidefinite"),
        (Ellipsoid(0, np.tri(3), 1), "symmetric"),
        (Ellipsoid(0, np.eye(3), -1), "radius"),
        (type("Mine", (pyros.BoxSet,), {})([(0, 1)] * 3), "Mine is not a set"),
    ],
)
def test_a_bad_set_is_refused_by_name(given, message):
    with pytest.raises(InputError, match=message):
        solve(relief(), uncertainty_set=given)
