"""What Pyomo's rows, bounds and objectives hold, whatever their kind."""

import math
from collections.abc import Iterator
from typing import Any

from pyomo.core import Constraint, Var
from pyomo.core.base.matrix_constraint import MatrixConstraint
from pyomo.core.expr import RangedExpression, identify_variables
from pyomo.core.expr.visitor import identify_mutable_parameters
from pyomo.repn import generate_standard_repn


def ends_of(constraint: Any) -> tuple[Any, Any, Any]:
    """The lower end, the body and the upper end. An end may be None, and may hold variables."""
    if isinstance(constraint.parent_component(), MatrixConstraint):
        return constraint.lower, constraint.body, constraint.upper
    expression: Any = getattr(constraint, "_expr", None)
    # Pyomo gives no ends for a range that ends in a variable, since solvers take none.
    is_range = isinstance(expression, RangedExpression)
    lower, body, upper = expression.args if is_range else constraint.to_bounded_expression()
    return lower, body, upper


def leaves(thing: Any) -> Iterator[Any]:
    """The variables and mutable Params in an expression, or in a tuple of them."""
    if isinstance(thing, tuple | list):
        for part in thing:
            yield from leaves(part)
    elif hasattr(thing, "is_expression_type"):
        yield from identify_mutable_parameters(thing)
        yield from identify_variables(thing)


def content_of(member: Any) -> Any:
    """What a component's rule has become."""
    if member.ctype is Constraint:
        return ends_of(member)
    return (member.lower, member.upper) if member.ctype is Var else member.expr


def form_of(expression: Any) -> dict[int | None, float]:
    """The coefficients and the constant, at the parameters' present values."""
    form = generate_standard_repn(expression, quadratic=False)
    terms = {None: form.constant} | dict(
        zip(map(id, form.linear_vars), form.linear_coefs, strict=True)
    )
    return {key: number for key, number in terms.items() if number}


def forms_of(row: Any) -> list[dict[int | None, float]]:
    """The row's sides, each as an expression that is at most zero."""
    lower, body, upper = ends_of(row)
    sides = [] if lower is None else [lower - body]
    return [form_of(side) for side in sides + ([] if upper is None else [body - upper])]


def slack_within_bounds(row: Any) -> float | None:
    """How much room a row has at present, wherever its one free variable lies within its bounds.

    It is None if there are several. The room is in the variable's units, and a bound that is only
    rounded, or made whole for an integer, leaves none.
    """
    free = {id(v): v for v in leaves(ends_of(row)) if v.ctype is Var and not v.fixed}
    try:
        forms = forms_of(row)
    except (ValueError, ArithmeticError):  # A Param has no value, so none can have been taken.
        return None
    least = math.inf
    for form in forms:
        constant = form.pop(None, 0)
        if len(form) > 1:
            return None
        room, grain = -constant, 0
        for key, coefficient in form.items():
            variable = free[key or 0]
            end = variable.ub if coefficient > 0 else variable.lb
            if end is None:
                return None
            room, grain = (room - coefficient * end) / abs(coefficient), variable.is_integer()
        is_none = abs(room) <= 1e-9 * abs(constant) or 0 < room < grain
        least = min(least, 0 if is_none else room)
    return least
