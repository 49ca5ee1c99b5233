"""What is read from Pyomo, PuLP and files, and what is refused."""

import datetime
import io
import json
import math

import numpy as np
import pulp
import pyomo
import pyomo.environ as pyo
import pytest
from pyomo.core.base.matrix_constraint import MatrixConstraint

import kadapt
from conftest import RELIEF, command, flooded, relief, solve
from kadapt import Box, InputError

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def printed(model):
    text = io.StringIO()
    model.pprint(ostream=text)
    return text.getvalue()


def test_any_index_comes_back_and_the_model_is_unchanged():
    keys = ["a b", "a_b", "a\tb", "é", "e\u0301", "*", "'q\"", "", 1, "1", 2.5, -1, "日本"]
    keys += [datetime.date(2026, 3, 1), "x" * 300, "a\nb"]
    m = pyo.ConcreteModel()
    m.need = pyo.Param(keys, mutable=True, initialize=0)
    m.x = pyo.Var(keys)
    m.rows = pyo.Constraint(keys, rule=lambda m, key: m.x[key] >= m.need[key])
    awkward = ["OBJ", "RHS", "MARKER", "BND", "*star", "__dummy", "1e5", "objective", "ENDATA"]
    for name in awkward:
        m.add_component(name, pyo.Var(bounds=(1, 2)))
    m.weight = pyo.Param(mutable=True, initialize=0)
    m.total = pyo.Expression(expr=sum(m.x.values()) + m.weight * sum(map(m.component, awkward)))
    m.cost = pyo.Objective(expr=m.total)
    before = printed(m)
    most = [*range(len(keys)), 3]
    late = [m.x, *map(m.component, awkward)]
    result = kadapt.solve(
        m, uncertain=[m.need, m.weight], second_stage=late, uncertainty_set=Box(0, most)
    )
    assert printed(m) == before
    assert result.objective == sum(range(len(keys))) + 3 * len(awkward)
    values = result[m.x].loc[0]
    assert [(key, type(key)) for key in values.index] == [(key, type(key)) for key in keys]
    assert list(values) == list(range(len(keys)))
    choice = result.choose(most)
    assert choice.objective == result.objective
    assert list(choice.values.index) == [v.name for v in m.component_data_objects(pyo.Var)]


def test_bounds_ranges_fixed_variables_and_blocks():
    m = pyo.ConcreteModel()
    m.p = pyo.Param(mutable=True, initialize=100)
    m.certain = pyo.Param(mutable=True, initialize=math.inf)
    m.part = pyo.Block()
    m.part.capped = pyo.Var(within=pyo.NonNegativeReals, bounds=(m.p - 10, m.p))
    m.ranged, m.fixed, m.scaled = pyo.Var(), pyo.Var(), pyo.Var()
    m.fixed.fix(2)
    m.range = pyo.Constraint(expr=(m.p - 10, m.ranged, 2 * m.p))
    m.product = pyo.Constraint(expr=m.fixed * m.p * m.scaled / 4 <= 10)
    m.open = pyo.Constraint(expr=m.scaled <= m.certain)
    m.off = pyo.Constraint(expr=m.scaled <= 0)
    m.off.deactivate()
    m.gain = pyo.Objective(expr=m.part.capped + m.ranged + m.scaled + m.p, sense=pyo.maximize)
    result = kadapt.solve(m, uncertain="p", second_stage=m.part, uncertainty_set=Box(3, 5))
    assert result.first_stage.to_dict() == {"ranged": 6, "fixed": 2, "scaled": 4}
    assert result.policies.to_dict("records") == [{"part.capped": 3}]
    assert result.objective == 16
    m.part.capped.fix(4)
    assert kadapt.solve(m, uncertain="p", uncertainty_set=Box(3, 5)).status == "infeasible"


def test_a_row_whose_decisions_are_fixed_does_not_shrink_the_set():
    m = flooded()
    for depot in (1, 2):
        m.ship[depot, "Zürich"].fix(5)
    result = solve(m, k=3)
    assert result.status == "infeasible"
    assert result.infeasibility.rows == [m.town["Zürich"].name]
    assert result.infeasibility.scenarios["flood[Zürich]"].tolist() == [1]
    assert math.isnan(result.objective)
    assert result.first_stage.empty
    with pytest.raises(InputError, match="no plan: its status is infeasible"):
        result.check()


def test_a_fixed_uncertain_var_is_only_a_nominal_value():
    m = pyo.ConcreteModel()
    m.a, m.b, m.x = pyo.Var(initialize=1), pyo.Var(bounds=(1, 1)), pyo.Var()
    m.a.fix()
    m.row = pyo.Constraint(expr=m.x >= m.a + m.b)
    m.cost = pyo.Objective(expr=m.x)
    assert kadapt.solve(m, uncertain=[m.a, m.b], uncertainty_set=Box(0, 4)).objective == 8
    assert m.a.fixed


@pytest.mark.parametrize(
    ("component", "message"),
    [
        (lambda m: m.stock[1] * m.stock[2] <= 9, r"multiplies the decisions 'stock\[1\]' and"),
        (lambda m: m.demand["Zürich"] ** 2 <= m.stock[1], r"parameters 'demand\[Zürich\]' and"),
        (lambda m: pyo.exp(m.stock[1]) <= 9, r"'extra' has the nonlinear term exp\(stock\[1\]\)"),
        (lambda m: m.stock[1] / m.demand["Zürich"] <= 9, r"nonlinear term .*demand\[Zürich\]"),
        (lambda m: m.demand["Zürich"] * m.stock[1] * m.stock[2] <= 9, "'extra'"),
        (lambda m: math.nan * m.stock[1] <= 9, "'extra' holds a number that is infinite or NaN"),
        (lambda m: m.demand["Zürich"] <= 9, "'extra' holds uncertain Params and no variable"),
        (lambda m: pyo.SOSConstraint(var=m.stock, sos=1), "'extra' is a SOSConstraint"),
        (lambda m: pyo.Objective(expr=m.stock[1]), "'cost' and 'extra' are both active"),
    ],
)
def test_what_is_not_linear_is_refused_by_name(component, message):
    m = relief()
    made = component(m)
    m.extra = made if isinstance(made, pyo.Component) else pyo.Constraint(expr=made)
    with pytest.raises(InputError, match=message):
        solve(m, uncertainty_set=Box(10, 50))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (lambda m: {"uncertain": m.fixed}, "'fixed' is not mutable"),
        (lambda m: {"uncertain": m.unused}, "such as 'unused', occurs"),
        (lambda m: {"uncertain": []}, "name the uncertain parameters"),
        (lambda m: {"uncertain": m.town}, "neither a Var nor a Param"),
        (lambda m: {"second_stage": m.clone().ship}, "belongs to another model"),
        (lambda m: {"second_stage": "shop"}, "Did you mean 'ship'"),
        (lambda m: {"second_stage": m.demand}, "both as uncertain and as second-stage"),
        (lambda m: {"timelimit": 3}, "Did you mean 'time_limit'"),
        (lambda m: {"time_limit": "soon"}, "^time_limit.*soon"),
        (lambda m: {"k": 0}, "0"),
        (lambda m: {"seed": "x"}, "'x'"),
        (lambda m: {"seed": "\0"}, "null character"),
        (lambda m: {"report": 3}, "3 is not a path"),
        (lambda m: {"uncertainty_set": Box(0, 10**400)}, "must hold numbers"),
        (lambda m: {"risk": "mean"}, "go with scenarios"),
        (lambda m: {"uncertainty_set": None}, r"^the uncertainty set .*'demand\[New York\]'"),
    ],
)
def test_bad_arguments_are_refused_in_the_users_words(options, message):
    m = relief()
    m.fixed = pyo.Param([1, 2], initialize=3)
    m.unused = pyo.Param(initialize=3, mutable=True)
    with pytest.raises(InputError, match=message):
        solve(m, **{"uncertainty_set": Box(10, 50)} | options(m))


def test_pulp_keeps_the_keys_of_its_containers():
    towns = ["New York", "Zürich"]
    demand = pulp.LpVariable.dicts("demand", towns)
    ship = pulp.LpVariable.dicts("ship", ([1, 2], towns), 0, 30)
    problem = pulp.LpProblem("p", pulp.LpMinimize)
    problem += pulp.lpSum(d * ship[d][t] for d in ship for t in towns)
    for t in towns:
        problem += ship[1][t] + ship[2][t] >= demand[t]
    given = Box(0, {"Zürich": 40, "New York": 5})
    result = kadapt.solve(problem, uncertain=[demand], second_stage=[ship], uncertainty_set=given)
    assert result.objective == 55
    assert result[ship].loc[0, (2, "Zürich")] == 10
    assert ship[2]["Zürich"].varValue is None
    result.write_back(problem, 0)
    assert pulp.value(problem.objective) == 55


def test_a_range_may_end_in_a_decision():
    m = pyo.ConcreteModel()
    m.x, m.y, m.p = pyo.Var(), pyo.Var(), pyo.Var(bounds=(2, 7))
    m.cover = pyo.Constraint(expr=(0, m.p, m.x))
    m.between = pyo.Constraint(expr=pyo.inequality(m.y, m.p / 2, m.x))
    m.cost = pyo.Objective(expr=m.x - m.y)
    assert kadapt.solve(m, uncertain=m.p).first_stage.to_dict() == {"x": 7, "y": 1}


def test_a_matrix_constraint_may_hold_parameters_anywhere():
    m = pyo.ConcreteModel()
    m.p, m.z, m.x = pyo.Param(initialize=1, mutable=True), pyo.Var(), pyo.Var(range(4))
    m.rows = MatrixConstraint(
        [1.0, -1.0, m.p, np.float64(1), 2.0],
        [0, 4, 1, 2, 3],
        [0, 2, 3, 4, 5],
        [0, 12, m.p, 5],
        [None, math.inf, None, 5],
        [*m.x.values(), m.z],
    )
    m.cost = pyo.Objective(expr=sum(m.x.values()))
    result = kadapt.solve(m, uncertain=[m.p, m.z], uncertainty_set=Box(2, [3, 7]))
    assert result[m.x].tolist() == pytest.approx([7, 6, 3, 2.5])


def test_pulps_objective_may_be_assigned_a_variable():
    problem, x, z = pulp.LpProblem("p"), pulp.LpVariable("x"), pulp.LpVariable("z", 0, 7)
    problem += x >= z
    problem.objective = x
    assert kadapt.solve(problem, uncertain=z).objective == 7
    assert problem.objective is x
    problem.objective = x >= 1
    with pytest.raises(InputError, match="the objective is a constraint"):
        kadapt.solve(problem, uncertain=z)
    problem.objective, x.upBound = x, z
    with pytest.raises(InputError, match="a bound of 'x' is not a number"):
        kadapt.solve(problem, uncertain=z)


@pytest.mark.parametrize(
    ("tool", "version", "model"),
    [(pulp, "4.0.0", pulp.LpProblem), (pulp, "2.6.0", pulp.LpProblem), (pyomo, "6.7.3", relief)],
)
def test_an_unsupported_version_is_named(tool, version, model, monkeypatch):
    monkeypatch.setattr(tool, "__version__", version)
    with pytest.raises(InputError, match=f"^(PuLP|Pyomo) {version} is not supported. Run pip"):
        kadapt.solve(model(), uncertain="demand")


def test_a_failure_inside_the_modelling_tool_names_the_row():
    m = relief()
    m.price = pyo.Param(initialize="dear", mutable=True, within=pyo.Any)
    m.extra = pyo.Constraint(expr=m.stock[1] / m.price <= 9)
    with pytest.raises(InputError, match="the row 'extra' cannot be read: TypeError"):
        solve(m, uncertainty_set=Box(10, 50))


def test_files_and_folders(tmp_path):
    result = kadapt.solve(RELIEF / "relief.lp", uncertain="flood*", second_stage=["ship*"], k=3)
    assert result.first_stage.to_dict() == {"stock_0": 35, "stock_1": 40}
    assert result.choose({"flood_2": 1}).objective == 290
    assert kadapt.solve(str(RELIEF), k=2).objective == 340
    (tmp_path / "bad.lp").write_text("Minimize\n x +\nSubject To\n >=\nEnd\n")
    with pytest.raises(InputError, match=r"^bad\.lp.*\d"):
        kadapt.solve(tmp_path / "bad.lp", uncertain="x")
    with pytest.raises(InputError, match=r"none\.lp: No such file"):
        kadapt.solve(tmp_path / "none.lp")


def test_a_day_is_solved_by_the_command_line_and_its_plan_read_back(tmp_path):
    m = flooded()
    problem = {"uncertain": m.flood, "second_stage": m.ship}
    day = kadapt.write_day(tmp_path / "days", datetime.date(2026, 3, 1), m, **problem)
    with pytest.raises(InputError, match="overwrite=True"):
        kadapt.write_day(day.parent, day.name, m, **problem)
    kadapt.write_day(day.parent, day.name, m, overwrite=True, **problem)
    assert [each.name for each in day.parent.iterdir()] == ["2026-03-01"]
    plan = tmp_path / "plan.json"
    plan.write_text(command("solve", day, "-k", "3", "--json").stdout)
    assert json.loads(plan.read_text())["objective"] == 290
    assert kadapt.load(plan, m, **problem)[m.stock].to_dict() == {1: 35, 2: 40}
    m.one.deactivate()
    assert not kadapt.check(m, plan, **problem).robust
