"""Pyomo's disjunctions, as they are and after its transformations."""

import itertools

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunct, Disjunction
from scipy.optimize import linprog

import kadapt
from kadapt import Box, InputError
from kadapt._problem import instance_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def stock_or_fee(row=lambda m: m.x >= m.d + m.q, transformation=None, uncertain=None, **options):
    """Hold stock for the demand, or pay 5."""
    m = pyo.ConcreteModel()
    m.d = pyo.Param(initialize=1, mutable=True) if uncertain is None else uncertain
    m.x, m.fee, m.q = pyo.Var(bounds=(0, 100)), pyo.Var(bounds=(0, 5)), pyo.Var(bounds=(0, 1))
    m.either = Disjunction(expr=[[row(m)], [m.fee >= 5]])
    m.cost = pyo.Objective(expr=m.x + m.fee + 0.01 * m.d)
    if transformation:
        pyo.TransformationFactory(transformation).apply_to(m, **options)
    return m


def solve(m, **options):
    return kadapt.solve(m, **{"uncertain": m.d, "page": False} | options)


def read(m, **options):
    return instance_of(m, {"uncertain": m.d} | (options or {"uncertainty_set": Box(0, 50)}))


def test_a_disjunction_keeps_its_parameters_even_outside_the_set():
    m = stock_or_fee()
    result = solve(m, uncertainty_set=Box(0, 50))
    assert result.objective == pytest.approx(5.5)
    assert result.choose(1e6).objective == pytest.approx(5 + 1e4)
    result.write_back(m)
    assert [each.indicator_var.value for each in m.either.disjuncts] == [False, True]


@pytest.mark.parametrize("seed", range(3))
def test_random_disjunctions_agree_with_trying_every_choice(seed):
    draw = np.random.default_rng(seed)
    unit = 10.0 ** draw.integers(-2, 3, (2, 2, 1))
    a, e = unit * draw.uniform(0.2, 2, (2, 2, 3)), unit * draw.uniform(-2, 2, (2, 2, 2))
    a[..., seed] *= -1
    cost, days = draw.uniform(-1, 2, 3), draw.uniform(-3, 3, (4, 2))
    m = pyo.ConcreteModel()
    m.d, m.x = pyo.Param([0, 1], initialize=0, mutable=True), pyo.Var(range(3), bounds=(-9, 20))
    x, d = list(m.x.values()), list(m.d.values())
    m.either = Disjunction(
        [0, 1], rule=lambda m, i: [[sum(a[i, j] * x) + sum(e[i, j] * d) <= 1] for j in (0, 1)]
    )
    m.cost = pyo.Objective(expr=sum(cost * x))
    optima = []
    for choice in itertools.product((0, 1), repeat=2):
        limits = 1 - (e[[0, 1], choice] @ days.T).max(axis=1)
        optima.append(linprog(cost, a[[0, 1], choice], limits, bounds=(-9, 20)).fun)
    expected = min(optimum for optimum in optima if optimum is not None)
    assert solve(m, scenarios=pd.DataFrame(days)).objective == pytest.approx(expected, abs=1e-3)


def test_each_policy_chooses_for_itself_if_the_disjunction_is_second_stage():
    m = stock_or_fee(lambda m: m.x == m.d)
    options = {"scenarios": pd.DataFrame({"d": [1, 50]}), "risk": "mean", "k": 2}
    late = [m.x, m.fee]
    assert solve(m, second_stage=[*late, m.either], **options).objective == pytest.approx(3.255)
    with pytest.warns(UserWarning, match="'either' holds second-stage variables"):
        assert solve(m, second_stage=late, **options).objective == pytest.approx(5.255)


@pytest.mark.parametrize("transformation", ["gdp.bigm", "gdp.hull"])
def test_a_transformation_that_took_the_present_value_is_refused(transformation):
    with pytest.raises(InputError, match=r"'d' has been replaced .* takes a Disjunction as it is"):
        read(stock_or_fee(transformation=transformation))
    m = stock_or_fee(lambda m: m.x >= 3)
    m.x.setub(2 * m.d)
    pyo.TransformationFactory(transformation).apply_to(m)
    with pytest.raises(InputError, match=r"'d' has been replaced|numbers of the bounds of 'x'"):
        read(m)
    m = stock_or_fee(transformation=transformation, uncertain=pyo.Var(bounds=(0, 2)))
    with pytest.raises(InputError, match="'d' has been replaced"):
        read(m, scenarios=pd.DataFrame({"d": [50]}))


def test_other_transformations_of_disjunctions_are_refused():
    solver = pyo.SolverFactory("appsi_highs")
    for m in (
        stock_or_fee(lambda m: m.x >= m.d, "gdp.mbigm", solver=solver),
        stock_or_fee(lambda m: m.x >= m.d, "gdp.bound_pretransformation"),
    ):
        with pytest.raises(InputError, match="'d' has been replaced"):
            read(m)


@pytest.mark.parametrize(
    "m",
    [
        lambda: stock_or_fee(lambda m: m.x - m.q >= m.d, "gdp.bigm"),
        lambda: stock_or_fee(lambda m: m.x - m.q == m.d, "gdp.hull"),
        lambda: stock_or_fee(transformation="gdp.bigm", bigM=200),
        lambda: stock_or_fee(transformation="gdp.bigm", uncertain=pyo.Var(bounds=(0, 50))),
    ],
)
def test_a_transformation_that_kept_the_parameter_is_solved(m):
    assert solve(m(), uncertainty_set=Box(0, 50)).objective == pytest.approx(5.5)


def test_the_parts_that_hull_makes_of_a_variable_have_its_stage():
    m = stock_or_fee(lambda m: m.x >= m.d, "gdp.hull")
    late = read(m, second_stage=m.x, uncertainty_set=Box(0, 50)).names.second_stage
    assert len(late) == 3
    assert not any("fee" in name for name in late)


def test_what_has_no_exact_rows_is_refused_by_name():
    with pytest.raises(InputError, match="multiplies 'x' by 'd' inside a Disjunct"):
        read(stock_or_fee(lambda m: m.d * m.x >= 1))
    m = stock_or_fee()
    m.q.setub(None)
    with pytest.raises(InputError, match="'q' needs an upper bound"):
        read(m)
    m = stock_or_fee()
    m.either.disjuncts[0].inner = Disjunction(expr=[[m.q == 0], [m.q == 1]])
    with pytest.raises(InputError, match=r"inner.* lies inside the Disjunct"):
        read(m)
    m = stock_or_fee()
    m.alone = Disjunct()
    with pytest.raises(InputError, match="'alone' is in no active Disjunction"):
        read(m)
    m = stock_or_fee()
    m.logic = pyo.LogicalConstraint(expr=~m.either.disjuncts[0].indicator_var)
    with pytest.raises(InputError, match=r"'logic' is a LogicalConstraint.*binary variables$"):
        read(m)
