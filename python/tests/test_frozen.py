"""The other ways in which Pyomo puts a Param's present value in its place."""

import pyomo.environ as pyo
import pytest
from pyomo.repn.beta.matrix import compile_block_linear_constraints

from kadapt import Box, InputError
from kadapt._problem import instance_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def model(**components):
    """The objective holds the Param too, so that its absence from a row does not show."""
    m = pyo.ConcreteModel()
    m.d = pyo.Param([1, 2], initialize=7, mutable=True)
    m.x, m.y = pyo.Var([1, 2], bounds=(0, 100)), pyo.Var(bounds=(0, 100))
    m.cost = pyo.Objective(expr=m.x[1] + m.x[2] + m.y + m.d[1] + m.d[2])
    for name, make in components.items():
        made = make(m)
        m.add_component(
            name, made if isinstance(made, pyo.Component) else pyo.Constraint(expr=made)
        )
    return m


def read(m, uncertain=("d",)):
    return instance_of(m, {"uncertain": uncertain, "uncertainty_set": Box(0, 50)})


def by_rule(m):
    return pyo.Constraint([1, 2], rule=lambda m, i: m.x[i] + m.y >= m.d[i] + m.x[3 - i])


def scaled_bound(m):
    m.scaling_factor = pyo.Suffix()
    bounded = pyo.Var(bounds=(m.d[1], None))
    m.scaling_factor[bounded] = 3
    return bounded


@pytest.mark.parametrize(
    ("transformation", "extra"),
    [
        ("contrib.constraints_to_var_bounds", lambda m: 3 * m.y >= m.d[1]),
        ("contrib.constraints_to_var_bounds", lambda m: m.y == m.d[1]),
        ("contrib.remove_zero_terms", lambda m: m.y >= m.d[1] + m.x[1]),
        ("contrib.remove_zero_terms", by_rule),
        ("core.tighten_constraints_from_vars", lambda m: m.y + m.x[1] >= m.d[1]),
        ("core.scale_model", scaled_bound),
    ],
)
def test_a_transformation_that_took_the_value_is_refused(transformation, extra):
    m = model(extra=extra)
    read(m)
    with pytest.raises(InputError, match=r"'d\[1\]' has been replaced .*extra"):
        read(pyo.TransformationFactory(transformation).create_using(m))


def test_merged_variables_are_refused():
    m = model(extra=lambda m: m.y - m.x[1] + m.d[1] - m.d[2] == 0)
    pyo.TransformationFactory("contrib.aggregate_vars").apply_to(m)
    with pytest.raises(InputError, match="aggregate_vars has merged variables"):
        read(m)


def test_a_compiled_matrix_is_refused():
    m = model(extra=by_rule)
    compile_block_linear_constraints(m, "compiled")
    with pytest.raises(InputError, match="MatrixConstraint 'compiled'"):
        read(m)


@pytest.mark.parametrize(
    "twice",
    [
        lambda m: pyo.Param([1, 2], initialize=lambda m, i: 2 * m.d[i], mutable=True),
        lambda m: pyo.Param([1, 2], initialize=lambda m, i: 2 * m.d[i]),
        lambda m: pyo.Param([1, 2], initialize={i: 2 * m.d[i] for i in m.d}, mutable=True),
        lambda m: pyo.Param([1, 2], initialize=m.d),
        lambda m: pyo.Param([1, 2], default=m.d[1], mutable=True, within=pyo.Any),
    ],
)
def test_a_param_that_is_computed_from_an_uncertain_one_is_refused(twice):
    with pytest.raises(InputError, match=r"in the Param 'twice'.*Make it an Expression"):
        read(model(twice=twice, row=lambda m: m.y >= m.twice[1]))


def test_an_expression_keeps_the_parameter_and_an_unused_copy_does_no_harm():
    m = model(
        twice=lambda m: pyo.Expression(expr=2 * m.d[1]),
        usual=lambda m: pyo.Param([1, 2], initialize=m.d, mutable=True),
        row=lambda m: m.y >= m.twice,
    )
    assert b"row\td[1]\t-2.0" in read(m).files["uncertainty.par"]


def test_a_domain_that_ends_in_a_parameter_is_refused():
    m = model(n=lambda m: pyo.Var(within=pyo.RangeSet(0, m.d[1])), row=lambda m: m.n >= m.y)
    with pytest.raises(InputError, match="in the domain of 'n'"):
        read(m)


def test_a_param_whose_value_occurs_in_its_stead_is_refused():
    m = model(e=lambda m: pyo.Param(initialize=13, mutable=True))
    with pytest.warns(UserWarning, match="'e' occurs nowhere"):
        read(m, ["d", "e"])
    m.row = pyo.Constraint(expr=m.y >= pyo.value(m.e))
    with pytest.raises(InputError, match="'e' has been replaced"):
        read(m, ["d", "e"])


def test_a_trace_that_may_be_the_users_own_doing_gets_a_warning():
    m = model(row=lambda m: pyo.Constraint(rule=lambda m: m.y >= pyo.value(m.d[1])))
    with pytest.warns(UserWarning, match="rule of 'row' seems to take the value of the uncertain"):
        read(m)
    m = model(row=lambda m: m.y <= 20 * m.d[1])
    pyo.TransformationFactory("contrib.constraints_to_var_bounds").apply_to(m)
    with pytest.warns(UserWarning, match="the inactive 'row' is left out"):
        read(m)


def test_a_row_that_the_user_switched_off_is_left_out_in_silence():
    m = model(row=lambda m: m.y >= m.d[1], rows=by_rule)
    m.row.deactivate()
    m.rows.deactivate()
    assert b"row" not in read(m).files["model.mps"]
