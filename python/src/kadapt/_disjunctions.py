"""Pyomo's disjunctions as linear rows that are exact for every value of the parameters."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core import Block, Objective
from pyomo.gdp import Disjunct, Disjunction, GDP_Error
from pyomo.gdp.plugins.hull import Hull_Reformulation

from ._errors import InputError
from ._program import CONSTANT, Column, Row, Terms

BLOCKS = (Block, Disjunct)
"""Pyomo looks for components inside a Disjunct only if it is told to."""

HULL = "_pyomo_gdp_hull_reformulation"


def active(model: Any) -> list[Any]:
    """The model's disjunctions, unless their structure is one that has no rows here."""
    disjunctions = list(model.component_data_objects(Disjunction, active=True))
    listed = {id(each): each for disjunction in disjunctions for each in disjunction.disjuncts}
    for disjunct in model.component_data_objects(Disjunct, active=True):
        if id(disjunct) not in listed:
            raise InputError(f"the Disjunct '{disjunct.name}' is in no active Disjunction")
    for disjunct in listed.values():
        indicator = disjunct.binary_indicator_var
        if not disjunct.active:
            if not indicator.fixed or indicator.value:
                raise InputError(
                    f"the Disjunct '{disjunct.name}' is not active, but can still be chosen"
                )
            continue
        for inner in disjunct.component_data_objects((*BLOCKS, Disjunction, Objective), True):
            if inner.ctype is not Block:
                raise InputError(
                    f"the {inner.ctype.__name__} '{inner.name}' lies inside the Disjunct"
                    f" '{disjunct.name}', which is not supported: a Disjunct may hold only rows"
                )
    return disjunctions


def relaxed(row: Row, indicator: str, bounds: Callable[[str], Column]) -> Iterator[Row]:
    """Rows that say `row` where the indicator y is 1, and nothing where it is 0.

    a x + b(z) <= 0 becomes a x + b(z) y <= M (1 - y), where M is the most that a x can be. The
    parameters go with y, so M does not depend on the set, and the row holds outside the set too.
    """
    for sign in {"L": [1], "G": [-1], "E": [1, -1]}[row.relation]:
        terms: Terms = defaultdict(float)
        for (parameter, variable), value in row.terms.items():
            if not value:
                continue
            coefficient = sign * value
            if variable is None:
                terms[parameter, indicator] += coefficient
                continue
            if parameter is not None:
                raise InputError(
                    f"'{row.name}' multiplies '{variable}' by '{parameter}' inside a Disjunct,"
                    " which is not supported: write the disjunction with binary variables"
                )
            column = bounds(variable)
            most = coefficient * (column.upper if coefficient > 0 else column.lower)
            if math.isinf(most):
                raise InputError(
                    f"'{row.name}' is in a Disjunct, so '{variable}' needs"
                    f" {'an upper' if coefficient > 0 else 'a lower'} bound that is a number"
                )
            terms[None, variable] += coefficient
            terms[None, indicator] += most
            terms[CONSTANT] -= most
        yield Row(row.name, dict(terms), "L")


def source_of(variable: Any) -> Any:
    """The variable of which gdp.hull made this one a part, or else the variable itself."""
    while HULL in variable.name:
        try:
            variable = Hull_Reformulation().get_src_var(variable)
        except GDP_Error:
            break
    return variable
