"""The same problem by different routes."""

import json

import against_pyros
import numpy as np
import pulp
import pyomo.environ as pyo
import pytest

import kadapt
from conftest import command

N, Z = 5, 3


class Drawn:
    """Rows `a @ x >= b + e @ z` over two first-stage and three second-stage variables."""

    def __init__(self, seed):
        draw = np.random.default_rng(seed)
        unit = 10.0 ** draw.integers(-2, 4, (4, 1))
        self.a = (unit * draw.integers(-1, 6, (4, N))).tolist()
        self.e = (unit * draw.integers(-3, 6, (4, Z))).tolist()
        self.b = (unit[:, 0] * draw.integers(1, 9, 4)).tolist()
        self.sign = 1 - 2 * (seed % 2)
        self.cost = (self.sign * draw.uniform(1, 9, N)).tolist()
        self.shift = draw.uniform(-2, 2, Z).tolist()
        self.nominal, self.deviation = draw.uniform(-1, 1, Z), draw.uniform(1, 2, Z)
        self.lower = [-2, 0, 0, -1, 0]
        self.integer = [True, False, True, True, True]

    def objective(self, x, z):
        return dot(self.cost, x) + dot(self.shift, z) + 7

    def rows(self, x, z):
        return [dot(a, x) >= b + dot(e, z) for a, b, e in zip(self.a, self.b, self.e, strict=True)]

    def budget(self):
        return kadapt.Budget(self.nominal, self.deviation, 1.5)


def dot(numbers, variables):
    return sum(number * variables[i] for i, number in enumerate(numbers))


def by_pyomo(d):
    m = pyo.ConcreteModel()
    m.z = pyo.Param(range(Z), mutable=True)
    m.x = pyo.Var(
        range(N),
        bounds=lambda _, j: (d.lower[j], 6),
        within=lambda _, j: pyo.Integers if d.integer[j] else pyo.Reals,
    )
    m.cost = pyo.Objective(expr=d.objective(m.x, m.z), sense=d.sign)
    m.rows = pyo.Constraint(range(4), rule=dict(enumerate(d.rows(m.x, m.z))))
    late = [m.x[j] for j in range(2, N)]
    return kadapt.solve(m, uncertain=m.z, second_stage=late, uncertainty_set=d.budget(), k=2)


def by_pulp(d):
    problem = pulp.LpProblem("drawn", d.sign)
    z = [pulp.LpVariable(f"z{i}") for i in range(Z)]
    kinds = ["Integer" if integer else "Continuous" for integer in d.integer]
    x = [pulp.LpVariable(f"x{j}", d.lower[j], 6, kinds[j]) for j in range(N)]
    problem += d.objective(x, z)
    for row in d.rows(x, z):
        problem += row
    return kadapt.solve(problem, uncertain=z, second_stage=x[2:], uncertainty_set=d.budget(), k=2)


def by_command(d, folder):
    """Pyomo's own writer makes the file, and the set is in shares of the deviations."""
    m = pyo.ConcreteModel()
    m.share = pyo.Var(range(Z), bounds=(0, 1))
    m.budget = pyo.Constraint(expr=sum(m.share.values()) <= 1.5)
    m.x, m.y = pyo.Var(range(2)), pyo.Var(range(2, N))
    x = [*m.x.values(), *m.y.values()]
    for variable, lower, integer in zip(x, d.lower, d.integer, strict=True):
        variable.bounds, variable.domain = (lower, 6), pyo.Integers if integer else pyo.Reals
    z = [d.nominal[i] + d.deviation[i] * m.share[i] for i in range(Z)]
    m.cost = pyo.Objective(expr=d.objective(x, z), sense=d.sign)
    m.rows = pyo.Constraint(range(4), rule=dict(enumerate(d.rows(x, z))))
    m.write(str(folder / "m.lp"), io_options={"symbolic_solver_labels": True})
    roles = ["--uncertain", "share*", "--second-stage", "y*"]
    return json.loads(command("solve", folder / "m.lp", *roles, "-k", "2", "--json").stdout)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("seed", range(8))
def test_pyomo_pulp_and_the_command_line_find_the_same_optimum(seed, tmp_path):
    drawn = Drawn(seed)
    expected = by_command(drawn, tmp_path)
    assert expected["status"] == ("infeasible" if seed in (0, 5) else "optimal")
    for result in (by_pyomo(drawn), by_pulp(drawn)):
        assert result.status == expected["status"]
        if result.has_plan:
            # A policy may violate a row by 1e-4.
            assert result.objective == pytest.approx(expected["objective"], rel=1e-4, abs=2e-3)


@pytest.mark.parametrize("affine", [False, True])
@pytest.mark.parametrize("kind", ["box", "budget", "factor"])
def test_pyros_proves_the_same_optimum(kind, affine):
    seed = against_pyros.SETS.index(kind)
    model = against_pyros.transport(seed, depots=2, towns=4)
    given = against_pyros.pyros_set(kind, model, seed)
    expected = against_pyros.by_pyros(model, given, affine)
    assert expected is not None
    assert against_pyros.by_kadapt(model, given, affine) == pytest.approx(expected, rel=1e-5)
