"""What a model itself states about its parameters, where a set or a table meets it.

A row that holds parameters and no decision is taken for a part of the set. It may instead be a
requirement that has lost its decisions, such as the demand of a town that no road reaches. So the
user hears of every such row that changes a given set, or that a table replaces.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np
import pandas as pd

from ._errors import quoted, warn
from ._parameters import Vector
from ._program import CONSTANT, Column, Program, Row

TOLERANCE = 1e-9
"""Relative to a row's constant, or to a bound."""

NO_DECISION = (
    "Each such row holds uncertain parameters and no decision. If it is a requirement, such as a"
    " demand that nothing supplies, then no plan can meet it where it fails."
)


@contextmanager
def intersecting(program: Program) -> Iterator[None]:
    """Around the code that adds the given sets, which then sees none of the model's bounds."""
    rows, stated = list(program.set_rows), program.set_columns
    program.set_columns = {name: Column(name, integer=c.integer) for name, c in stated.items()}
    yield
    given = program.set_columns
    if cutting := [row.name for row in rows if _may_fail(row, given)]:
        warn(f"uncertainty_set is narrowed to where {quoted(cutting)} holds. {NO_DECISION}")
    if bounded := [name for name, column in stated.items() if _cuts(column, given[name])]:
        warn(f"uncertainty_set is narrowed to the model's own bounds on {quoted(bounded)}")
    for name, column in stated.items():
        given[name].narrow(column.lower, column.upper)


def replace_by_table(program: Program, table: pd.DataFrame, margins: Vector) -> None:
    """The files still need a set, and get the box around the table's rows and their margins.

    A bound of the model's that a margin crosses takes the place of that end, so that the solver
    can warn of it, or cut the margin off there.
    """
    if program.set_rows:
        failures = {row.name: n for row in program.set_rows if (n := _failures(row, table))}
        names = quoted([*failures, *(row.name for row in program.set_rows)])
        broken = "".join(
            f" '{name}' fails in {count} of the {len(table)} scenarios."
            for name, count in list(failures.items())[:1]
        )
        warn(f"the scenarios replace {names}, which no plan is held to.{broken} {NO_DECISION}")
    for terms, limit in (side for row in program.set_rows for side in _sides(row)):
        if len(terms) == 1:
            ((name, slope),) = terms.items()
            ends = (-math.inf, limit / slope) if slope > 0 else (limit / slope, math.inf)
            program.set_columns[name].narrow(*ends)
    program.set_rows.clear()
    for name, margin in zip(table.columns, margins, strict=True):
        least, most = table[name].min(), table[name].max()
        box = Column(name, least - margin * (most - least), most + margin * (most - least))
        stated = program.set_columns[name]
        if margin and max(box.lower, stated.lower) < min(box.upper, stated.upper):
            box.narrow(stated.lower, stated.upper)
        program.set_columns[name] = box


def take_as_set(program: Program) -> None:
    """No set is given, so such rows are expected. Only those that look like accidents are named."""
    columns = program.set_columns
    odd = [row.name for row in program.set_rows if row.name in program.strays]
    odd += [row.name for row in program.set_rows if _overrules_bounds(row, columns)]
    if odd:
        warn(f"the uncertainty set is narrowed to where {quoted(odd)} holds. {NO_DECISION}")


def _sides(row: Row) -> list[tuple[dict[str, float], float]]:
    """The row as inequalities: the sum of coefficient * parameter is at most the limit."""
    signs = {"L": [1], "G": [-1], "E": [1, -1]}[row.relation]
    terms = {z: value for (z, _), value in row.terms.items() if z is not None and value}
    constant = row.terms.get(CONSTANT, 0)
    return [({z: s * value for z, value in terms.items()}, -s * constant) for s in signs]


def _greatest(terms: Mapping[str, float], box: Mapping[str, Column]) -> float:
    return sum(a * (box[z].upper if a > 0 else box[z].lower) for z, a in terms.items())


def _above(limit: float) -> float:
    return limit + TOLERANCE * abs(limit)


def _may_fail(row: Row, box: Mapping[str, Column]) -> bool:
    return any(_greatest(terms, box) > _above(limit) for terms, limit in _sides(row))


def _failures(row: Row, table: pd.DataFrame) -> int:
    failed = np.zeros(len(table), dtype=bool)
    for terms, limit in _sides(row):
        failed |= table[list(terms)].to_numpy() @ list(terms.values()) > _above(limit)
    return int(failed.sum())


def _cuts(stated: Column, given: Column) -> bool:
    """A side that the given set leaves open is meant to come from the model."""
    ends = [(given.upper, stated.upper), (-given.lower, -stated.lower)]
    return any(math.isfinite(end) and end > _above(bound) for end, bound in ends)


def _overrules_bounds(row: Row, box: Mapping[str, Column]) -> bool:
    """Whether the row tightens a bound of its one parameter, or leaves its parameters no room."""
    for terms, limit in _sides(row):
        greatest = _greatest(terms, box)
        least = -_greatest({z: -a for z, a in terms.items()}, box)
        is_bound = len(terms) == 1 and math.isfinite(greatest)
        if greatest > _above(limit) and (is_bound or least >= limit):
            return True
    return False
