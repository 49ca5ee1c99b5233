"""Reads the uncertainty sets of PyROS, which is part of Pyomo."""

from typing import Any

import numpy as np
import pandas as pd

from ._errors import InputError
from ._parameters import Parameters, numbers
from ._program import Piece, Program
from ._sets import Box, Ellipsoid, Polytope, limit_deviations


def kind_of(given: object) -> str:
    """The name of one of PyROS's own classes, or empty. A subclass may mean another set."""
    kind = type(given)
    return kind.__name__ if kind.__module__.startswith("pyomo.contrib.pyros") else ""


def is_table(given: Any) -> bool:
    """Whether it is a discrete set, which PyROS's intersection with one also is."""
    kinds = ("DiscreteScenarioSet", "IntersectionSet")
    return kind_of(given) in kinds and given.geometry.name == "DISCRETE_SCENARIOS"


def table(given: Any, parameters: Parameters) -> pd.DataFrame:
    _require_dimension(given, parameters)
    return pd.DataFrame(numbers(given.scenarios, kind_of(given)), columns=parameters.names)


def limit(given: Any, program: Program, parameters: Parameters) -> None:
    kind = kind_of(given)
    if kind:
        _require_dimension(given, parameters)
    if kind == "BoxSet":
        Box(*numbers(given.bounds, kind).T)._limit(program, parameters)
    elif kind in ("PolyhedralSet", "BudgetSet"):
        Polytope(given.coefficients_mat, given.rhs_vec)._limit(program, parameters)
    elif kind == "CardinalitySet":
        given_values = (
            given.origin,
            given.positive_deviation,
            getattr(given, "negative_deviation", 0),
        )
        origin, up, down = (parameters.vector(values, kind) for values in given_values)
        limit_deviations(program, parameters.names, origin, up, down, float(given.gamma))
    elif kind == "FactorModelSet":
        _limit_factors(given, program, parameters.names)
    elif kind == "AxisAlignedEllipsoidalSet":
        Ellipsoid(given.center, np.diag(numbers(given.half_lengths, kind) ** 2), 1)._limit(
            program, parameters
        )
    elif kind == "EllipsoidalSet":
        Ellipsoid(given.center, given.shape_matrix, given.scale**0.5)._limit(program, parameters)
    elif kind == "IntersectionSet":
        for part in given.all_sets:
            limit(part, program, parameters)
    elif kind == "CartesianProductSet":
        start = 0
        for part in given._all_sets:  # It has no public list of them.
            limit(part, program, Parameters(parameters.all[start : start + part.dim]))
            start += part.dim
    elif kind == "DiscreteScenarioSet":
        raise InputError("a DiscreteScenarioSet must be the whole set: list its scenarios in full")
    else:
        raise InputError(
            f"{type(given).__name__} is not a set that kadapt can take:"
            " give a Box, a Budget, an Ellipsoid, a Polytope, or scenarios"
        )


def _require_dimension(given: Any, parameters: Parameters) -> None:
    if given.dim != len(parameters.names):
        raise InputError(
            f"the {kind_of(given)} has {given.dim} dimensions,"
            f" but there are {len(parameters.names)} parameters"
        )


def _limit_factors(given: Any, program: Program, names: list[str]) -> None:
    """The factors are auxiliary parameters. Without them, rounding would make a flat set empty."""
    loadings = numbers(given.psi_mat, "psi_mat")
    origin = dict(zip(names, numbers(given.origin, "origin").tolist(), strict=True))
    factors = [
        program.add_auxiliary(
            f"factor[{j}]", -1, 1, [Piece(dict(zip(names, row, strict=True)), origin)]
        )
        for j, row in enumerate(np.linalg.pinv(loadings).tolist())
    ]
    for name, row in zip(names, loadings, strict=True):
        terms = dict(zip(factors, -row, strict=True))
        program.limit_set(f"factors_of[{name}]", {name: 1, **terms}, "E", origin[name])
    if given.beta < 1:
        most = given.beta * len(factors)
        program.limit_set("factor_sum_upper", dict.fromkeys(factors, 1), "L", most)
        program.limit_set("factor_sum_lower", dict.fromkeys(factors, 1), "G", -most)
