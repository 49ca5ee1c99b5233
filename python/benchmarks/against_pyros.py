"""Solves seeded transport models with kadapt and with PyROS, and prints both times.

PyROS runs on HiGHS, and over ellipsoids on Ipopt, which must be on the PATH.

Usage: python against_pyros.py [DEPOTS TOWNS [SET...]]
"""

import logging
import sys
import time

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib import pyros

import kadapt

SETS = ("box", "budget", "factor", "discrete", "axes", "ellipsoid")


def transport(seed, depots, towns):
    """Stock is placed first, and spoils at a rate that follows the demand of a town."""
    draw = np.random.default_rng(seed)
    price, distance = draw.uniform(1, 3, depots), draw.uniform(1, 9, (depots, towns))
    m = pyo.ConcreteModel()
    m.D, m.T = pyo.RangeSet(0, depots - 1), pyo.RangeSet(0, towns - 1)
    m.demand = pyo.Param(m.T, initialize=dict(enumerate(draw.uniform(20, 60, towns))), mutable=True)
    m.stock = pyo.Var(m.D, bounds=(0, 60 * towns))
    m.ship = pyo.Var(m.D, m.T, bounds=(0, 200))
    m.cost = pyo.Objective(
        expr=sum(price[d] * m.stock[d] for d in m.D)
        + sum(distance[d, t] * m.ship[d, t] for d in m.D for t in m.T)
    )
    m.depot = pyo.Constraint(
        m.D, rule=lambda m, d: sum(m.ship[d, :]) <= (1 - m.demand[d % towns] / 1000) * m.stock[d]
    )
    m.town = pyo.Constraint(m.T, rule=lambda m, t: sum(m.ship[:, t]) >= m.demand[t])
    return m


def pyros_set(kind, model, seed):
    draw = np.random.default_rng(seed)
    nominal = np.array([demand.value for demand in model.demand.values()])
    n = len(nominal)
    deviation = nominal * draw.uniform(0.2, 0.5, n)
    if kind == "box":
        return pyros.BoxSet(np.column_stack([nominal - deviation, nominal + deviation]))
    if kind == "budget":
        return pyros.CardinalitySet(nominal, deviation, gamma=n / 2.5)
    if kind == "factor":
        return pyros.FactorModelSet(nominal, 2, draw.uniform(-6, 6, (n, 2)), beta=0.5)
    if kind == "axes":
        return pyros.AxisAlignedEllipsoidalSet(nominal, deviation)
    if kind == "ellipsoid":
        return pyros.EllipsoidalSet(
            nominal, np.outer(deviation, deviation) * (np.eye(n) + 0.5) / 1.5
        )
    days = nominal + deviation * draw.uniform(-1, 1, (2 * n, n))
    return pyros.DiscreteScenarioSet([nominal, *days])


def by_pyros(model, uncertainty_set, affine):
    """The proved optimum, or None."""
    silent = logging.getLogger("silent")
    silent.disabled = True
    highs = pyo.SolverFactory("appsi_highs")
    highs.highs_options["output_flag"] = False
    # The worst scenario of an ellipsoid is a convex problem, so Ipopt's optimum is the global one.
    curved = isinstance(uncertainty_set, pyros.EllipsoidalSet | pyros.AxisAlignedEllipsoidalSet)
    solver = pyo.SolverFactory("ipopt") if curved else highs
    answer = pyo.SolverFactory("pyros").solve(
        model,
        first_stage_variables=[model.stock],
        second_stage_variables=[model.ship],
        uncertain_params=[model.demand],
        uncertainty_set=uncertainty_set,
        local_solver=solver,
        global_solver=solver,
        objective_focus="worst_case",
        solve_master_globally=True,
        bypass_local_separation=True,
        decision_rule_order=int(affine),
        robust_feasibility_tolerance=1e-7,
        load_solution=False,
        progress_logger=silent,
        time_limit=30,
    )
    proved = answer.pyros_termination_condition == pyros.pyrosTerminationCondition.robust_optimal
    return answer.final_objective_value if proved else None


def by_kadapt(model, uncertainty_set, affine):
    """The proved optimum, or None."""
    result = kadapt.solve(
        model,
        uncertain=[model.demand],
        second_stage=[model.ship],
        uncertainty_set=uncertainty_set,
        recourse="affine" if affine else "constant",
        threads=1,
        time_limit=30,
        quiet=True,
    )
    return result.objective if result.status == "optimal" else None


def main():
    # Pyomo warns of every value that round-off puts past a bound.
    logging.getLogger("pyomo.core").setLevel(logging.ERROR)
    depots, towns = map(int, sys.argv[1:3] or (3, 5))
    model = transport(100, depots, towns)
    by_kadapt(model, pyros_set("box", model, 100), affine=False)  # Fills the cache.
    print("set, rule, kadapt's optimum and seconds, PyROS's optimum and seconds")
    for kind in sys.argv[3:] or SETS:
        for affine in (False, True):
            cells = [kind, "affine" if affine else "static"]
            for solve in (by_kadapt, by_pyros):
                started = time.perf_counter()
                optimum = solve(model, pyros_set(kind, model, 100), affine)
                cells += [optimum and f"{optimum:.4f}", f"{time.perf_counter() - started:.2f}"]
            print(*cells, sep="\t", flush=True)


if __name__ == "__main__":
    main()
