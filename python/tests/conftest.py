import os
import subprocess
import sys
from pathlib import Path

import pyomo.environ as pyo
import pytest

import kadapt

REPOSITORY = Path(__file__).resolve().parents[2]
RELIEF = REPOSITORY / "data/relief-stock"
TOWNS = ["New York", "Zürich", "a,b"]
DISTANCE = {1: [1, 3, 6], 2: [5, 2, 1]}

# The tests' solves are short, and the optimising compiler would only take a core.
os.environ["JAVA_OPTS"] = "-XX:TieredStopAtLevel=1"


def relief():
    """The README's model. One policy costs 500, two cost 340, and three 290."""
    m = pyo.ConcreteModel()
    m.demand = pyo.Param(TOWNS, initialize=10, mutable=True)
    m.stock = pyo.Var([1, 2], bounds=(0, 100), within=pyo.Integers)
    m.ship = pyo.Var([1, 2], TOWNS, within=pyo.NonNegativeReals)
    m.cost = pyo.Objective(
        expr=2 * sum(m.stock.values())
        + sum(DISTANCE[d][TOWNS.index(t)] * m.ship[d, t] for d, t in m.ship)
    )
    m.depot = pyo.Constraint([1, 2], rule=lambda m, d: sum(m.ship[d, :]) <= m.stock[d])
    m.town = pyo.Constraint(TOWNS, rule=lambda m, t: sum(m.ship[:, t]) >= m.demand[t])
    return m


def flooded():
    """The same with a binary parameter for each town, and the set as a row."""
    m = relief()
    m.del_component(m.town)
    m.flood = pyo.Var(TOWNS, within=pyo.Binary)
    m.one = pyo.Constraint(expr=sum(m.flood.values()) <= 1)
    m.town = pyo.Constraint(TOWNS, rule=lambda m, t: sum(m.ship[:, t]) >= 10 + 40 * m.flood[t])
    return m


def solve(model, **options):
    """Solves one of the two models above."""
    roles = {"uncertain": [getattr(model, "flood", model.demand)], "second_stage": [model.ship]}
    return kadapt.solve(model, **roles | options)


def command(*words, **options):
    """Runs the command that the package installs."""
    program = Path(sys.executable).with_name("kadapt")
    return subprocess.run([program, *words], capture_output=True, text=True, **options)


@pytest.fixture(scope="session")
def ladder():
    return solve(flooded(), k=range(1, 4))


@pytest.fixture(scope="session")
def affine():
    two_sided = kadapt.Budget(20, [10, 5, 15], 1.5, two_sided=True)
    return solve(relief(), uncertainty_set=two_sided, recourse="affine")
