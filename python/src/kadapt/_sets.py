"""Uncertainty sets. They are written in the user's own parameters wherever that is possible."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ._ellipsoids import limit_to_ellipsoid
from ._errors import InputError, quoted
from ._members import LABELLED, text_of
from ._parameters import Parameters, Vector, is_unlabelled, numbers, plain
from ._program import Piece, Program

Values = Any
"""A number for all parameters, numbers in their order, or a dict, Series or Param by key."""


@dataclass(frozen=True, eq=False)
class Box:
    """Each parameter lies between its lower and its upper value."""

    lower: Values
    upper: Values

    def _limit(self, program: Program, parameters: Parameters) -> None:
        lower = parameters.vector(self.lower, "Box's lower")
        upper = parameters.vector(self.upper, "Box's upper")
        for name, low, high in zip(parameters.names, lower, upper, strict=True):
            program.set_columns[name].narrow(low, high)


@dataclass(frozen=True, eq=False)
class Budget:
    """nominal + deviation * z, with 0 <= z <= 1 and sum(z) <= budget.

    If it is `two_sided`, -1 <= z <= 1 and sum(abs(z)) <= budget.
    """

    nominal: Values
    deviation: Values
    budget: float
    two_sided: bool = False

    def _limit(self, program: Program, parameters: Parameters) -> None:
        nominal = parameters.vector(self.nominal, "Budget's nominal")
        deviation = parameters.vector(self.deviation, "Budget's deviation")
        for place in np.flatnonzero(~np.isfinite(nominal + deviation)):
            raise InputError(f"Budget has an infinite value for '{parameters.names[place]}'")
        budget = numbers(plain(self.budget), "budget")
        if budget.ndim or not budget >= 0:
            raise InputError(f"budget must be one number, 0 or more, and not {self.budget!r}")
        if self.two_sided:
            up = down = abs(deviation)
        else:
            up, down = np.maximum(deviation, 0), np.maximum(-deviation, 0)
        limit_deviations(program, parameters.names, nominal, up, down, float(budget))


@dataclass(frozen=True, eq=False)
class Polytope:
    """matrix @ parameters <= rhs, within any bounds that are given.

    The matrix has a column for each parameter, in order. As a DataFrame, or as rows that are
    Series or dicts, it has columns by key, and those that it leaves out are zero.
    """

    matrix: Any
    rhs: Values
    lower: Values = -np.inf
    upper: Values = np.inf

    def _limit(self, program: Program, parameters: Parameters) -> None:
        matrix, names, labels = _matrix(self.matrix, parameters)
        limits = _rhs(self.rhs, labels)
        if matrix.shape != (len(limits), len(names)):
            raise InputError(
                f"Polytope's matrix has the shape {matrix.shape}, but there are"
                f" {len(limits)} right-hand sides and {len(names)} parameters"
            )
        if not (np.isfinite(matrix).all() and np.isfinite(limits).all()):
            raise InputError("Polytope's matrix and rhs must hold a finite number in every place")
        Box(self.lower, self.upper)._limit(program, parameters)
        for i, (row, limit) in enumerate(zip(matrix, limits, strict=True)):
            used = np.flatnonzero(row)
            if len(used) == 1:
                bound = limit / row[used[0]]
                ends = (-np.inf, bound) if row[used[0]] > 0 else (bound, np.inf)
                program.set_columns[names[used[0]]].narrow(*ends)
            else:
                program.limit_set(f"polytope[{i}]", {names[j]: row[j] for j in used}, "L", limit)


@dataclass(frozen=True, eq=False)
class Ellipsoid:
    """(z - center) @ inv(covariance) @ (z - center) <= radius ** 2.

    The covariance has a row and a column for each parameter: in order or, as a DataFrame, by key.
    One that is singular gives a flat ellipsoid.
    """

    center: Values
    covariance: Any
    radius: float

    def _limit(self, program: Program, parameters: Parameters) -> None:
        center = parameters.vector(self.center, "Ellipsoid's center")
        radius = numbers(plain(self.radius), "radius")
        if radius.ndim or not 0 <= radius < np.inf:
            raise InputError(f"radius must be one number, 0 or more, and not {self.radius!r}")
        covariance = _covariance(self.covariance, parameters)
        limit_to_ellipsoid(program, parameters.names, center, covariance * radius**2)


def _covariance(given: Any, parameters: Parameters) -> Vector:
    argument, names = "Ellipsoid's covariance", parameters.names
    given = plain(given)
    if isinstance(given, Mapping):
        given = pd.DataFrame(given)
    matrix = np.atleast_2d(numbers(given, argument))
    if matrix.shape != (len(names), len(names)):
        raise InputError(
            f"{argument} has the shape {matrix.shape}, but there are {len(names)} parameters"
        )
    if isinstance(given, pd.DataFrame):
        for axis, labels in enumerate(given.axes):
            if not is_unlabelled(labels) or any(map(parameters.knows, labels)):
                own = parameters.named(list(labels), argument)
                matrix = matrix.take([own.index(name) for name in names], axis)
    return matrix


def _matrix(given: Any, parameters: Parameters) -> tuple[Vector, list[str], list[Any]]:
    """The numbers, the parameter of each column, and the label of each row."""
    argument = "Polytope's matrix"
    given = plain(given)
    if isinstance(given, Mapping | pd.Series):
        given = [given]
    if isinstance(given, pd.DataFrame):
        keys = list(given.columns)
        in_order = is_unlabelled(given.columns) and not any(map(parameters.knows, keys))
        names = parameters.names if in_order else parameters.named(keys, argument)
        return numbers(given, argument), names, list(given.index)
    if isinstance(given, list | tuple) and any(isinstance(plain(r), LABELLED) for r in given):
        rows = [_row(plain(row), parameters, argument) for row in given]
        labels = [getattr(row, "name", None) for row in given]
        in_order = any(label is None for label in labels)
        return np.array(rows), parameters.names, list(range(len(rows))) if in_order else labels
    matrix = np.atleast_2d(numbers(given, argument))
    return matrix, parameters.names, list(range(len(matrix)))


def _row(given: Any, parameters: Parameters, argument: str) -> Vector:
    if isinstance(given, Mapping | pd.Series):
        items = list(given.items())
        keys = [key for key, _ in items]
        is_bare = isinstance(given, pd.Series) and is_unlabelled(given.index)
        if is_bare and not any(map(parameters.knows, keys)):
            return parameters.vector([value for _, value in items], argument)
        found = zip(parameters.named(keys, argument), (value for _, value in items), strict=True)
        given = dict.fromkeys(parameters.names, 0) | dict(found)
    return parameters.vector(given, argument)


def _rhs(given: Any, rows: list[Any]) -> Vector:
    argument = "Polytope's rhs"
    given = plain(given)
    if isinstance(given, pd.DataFrame):
        if 1 not in given.shape:
            raise InputError(f"{argument} must be one column, and has the shape {given.shape}")
        given = given.iloc[:, 0] if given.shape[1] == 1 else given.iloc[0]
    if isinstance(given, Mapping | pd.Series):
        items = [(text_of(key), value) for key, value in given.items()]
        keys, labels = [key for key, _ in items], list(map(text_of, rows))
        if keys == labels or len(keys) == len(labels) == 1:
            given = [value for _, value in items]
        elif sorted(keys) == sorted(set(labels)) and len(keys) == len(labels):
            given = list(map(dict(items).get, labels))
        else:
            raise InputError(
                f"{argument} has the labels {quoted(keys)}, but the matrix has the rows"
                f" {quoted(labels)}: each row needs a label of its own, and one value under it"
            )
    limits = numbers(given, argument)
    return np.full(len(rows), limits) if limits.ndim == 0 else limits.ravel()


def limit_deviations(
    program: Program, names: list[str], nominal: Vector, up: Vector, down: Vector, budget: float
) -> None:
    """The parameters' shares of their greatest deviations add up to at most the budget.

    A share is linear in a parameter that can move only one way. One that can move both ways needs
    an auxiliary parameter for the absolute value.
    """
    reach = min(budget, 1)
    for name, lower, upper in zip(names, nominal - reach * down, nominal + reach * up, strict=True):
        program.set_columns[name].narrow(lower, upper)
    moving = np.flatnonzero(up + down)
    if budget == 0 or budget >= len(moving):
        return
    shares: dict[str, float] = {}
    for i in moving:
        name, centre = names[i], float(nominal[i])
        steps = [float(step) for step in (up[i], -down[i]) if step]
        if len(steps) == 1:
            shares[name] = 1 / steps[0]
            budget += centre / steps[0]
            continue
        pieces = [Piece({name: 1 / step}, {name: centre}) for step in steps]
        share = program.add_auxiliary(f"deviation_share[{name}]", 0, 1, pieces)
        program.limit_set(f"above[{name}]", {name: 1, share: -steps[0]}, "L", centre)
        program.limit_set(f"below[{name}]", {name: 1, share: -steps[1]}, "G", centre)
        shares[share] = 1
    program.limit_set("budget", shares, "L", budget)
