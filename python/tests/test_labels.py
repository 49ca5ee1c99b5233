"""Labels decide which value is whose. These tests read the files, and mostly start no Java."""

from collections import namedtuple

import numpy as np
import pandas as pd
import pulp
import pyomo.environ as pyo
import pytest

import kadapt
from kadapt import Box, InputError, Polytope
from kadapt._problem import instance_of

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

GRID = [("e", 1), ("e", 2), ("w", 1), ("w", 2)]
FRAME = pd.DataFrame({2: [40, 20], 1: [30, 10]}, index=["w", "e"])


def covering(members):
    m = pyo.ConcreteModel()
    m.d, m.x = pyo.Param(members, initialize=1, mutable=True), pyo.Var(members, bounds=(0, 1000))
    m.cover = pyo.Constraint(members, rule=lambda m, *i: m.x[i] >= m.d[i])
    m.cost = pyo.Objective(expr=m.x[members[0]])
    return m


def set_file(members, given):
    m = covering(members)
    return instance_of(m, {"uncertain": m.d, "uncertainty_set": given}).files["set.mps"]


def test_numbered_columns_name_their_parameters():
    m = covering([1, 2, 3])
    given = Polytope(pd.DataFrame({3: [1], 2: [0], 1: [0]}), [5], 0, 100)
    assert kadapt.solve(m, uncertain=m.d, uncertainty_set=given, page=False).objective == 100


def test_a_frame_of_values_is_read_by_its_index():
    m = covering(["a", "b"])
    given = Box(0, pd.DataFrame({"max": [5, 99]}, index=["b", "a"]))
    result = kadapt.solve(m, uncertain=m.d, uncertainty_set=given, page=False)
    assert result.objective == 99
    assert result.choose(namedtuple("Day", "Index b a")(7, 5, 90)).status == "feasible"


@pytest.mark.parametrize(
    ("members", "upper"),
    [
        ([3, 2, 1, 0], pd.Series([40, 30, 20, 10])),
        ([3, 2, 1, 0], pd.DataFrame([40, 30, 20, 10])),
        ([3, 2, 1, 0], pd.DataFrame([[40, 30, 20, 10]])),
        ([3, 2, 1, 0], [pd.Series([40, 30, 20, 10])]),
        ([3, 2, 1, 0], [pd.Series({2: 20, 3: 10}), {0: 40, 1: 30}]),
        (list("abcd"), pd.DataFrame([[40, 30, 20, 10]], index=["max"], columns=list("dcba"))),
        (list("abcd"), pd.DataFrame([[10, 20], [30, 40]])),
        (list("abcd"), {"d[d]": 40, "c": 30, ("d", "b"): 20, "a": 10}),
        (GRID, FRAME),
        (GRID, FRAME.T),
        (GRID, FRAME.stack()),
        (GRID, {"d": FRAME}),
        (GRID, dict(FRAME.T.items())),
        ([(1, 0), (1, 1), (0, 0), (0, 1)], pd.DataFrame([[30, 40], [10, 20]])),
    ],
)
def test_values_go_by_their_labels(members, upper):
    assert set_file(members, Box(0, upper)) == set_file(members, Box(0, [10, 20, 30, 40]))


ROWS = pd.DataFrame({2: [3, 0], 1: [2, 5], 0: [1, 4]}, index=["p", "q"])


@pytest.mark.parametrize(
    ("matrix", "rhs"),
    [
        (ROWS, pd.Series({"q": 8, "p": 7})),
        (ROWS, {"q": 8, "p": 7}),
        (ROWS, pd.DataFrame({"most": [8, 7]}, index=["q", "p"])),
        (ROWS.set_axis(["p", "p"]), pd.Series([7, 8], ["p", "p"])),
        (pd.DataFrame([[1, 2, 3], [4, 5, 0]]), [7, 8]),
        ([ROWS.loc["p"], ROWS.loc["q"]], pd.Series({"q": 8, "p": 7})),
        ([{2: 3, 0: 1, 1: 2}, {1: 5, 0: 4}], [7, 8]),
        ([[2, 3, 1], [5, 0, 4]], pd.Series([8, 7], [1, 0])),
    ],
)
def test_a_polytope_goes_by_its_labels(matrix, rhs):
    expected = set_file([1, 2, 0], Polytope([[2, 3, 1], [5, 0, 4]], [7, 8], 0))
    assert set_file([1, 2, 0], Polytope(matrix, rhs, 0)) == expected


def test_one_row_may_be_a_series_and_a_frame_without_labels_is_in_order():
    expected = set_file(["a", "b"], Polytope([1, 2], 7, 0))
    assert set_file(["a", "b"], Polytope(pd.Series({"b": 2, "a": 1}), 7, 0)) == expected
    assert set_file(["a", "b"], Polytope(pd.DataFrame([[1, 2]]), 7, 0)) == expected


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (Box(0, pd.Series([5, 6])), "'0' is no uncertain parameter"),
        (Box(0, pd.DataFrame([5, 6])), "'0' is no uncertain parameter"),
        (Box(0, pd.DataFrame([5, 6], ["x", "y"])), "'x' is no uncertain parameter"),
        (Box(0, pd.Series([5, 6, 7], [1, 2, 1])), r"two values for 'd\[1\]'"),
        (Box(0, [pd.Series({2: 5}), pd.Series({1: 6})]), "'2' is no uncertain parameter"),
        (Box(0, {1: pd.Series({"x": 5}), 2: pd.Series({"y": 6})}), "one number is needed"),
        (Polytope(pd.DataFrame([[1, 2]]), 7), "'0' is no uncertain parameter"),
        (Polytope(np.eye(2), pd.Series({"q": 8, "p": 7})), "has the labels 'q', 'p'"),
        (Polytope(ROWS[[1, 2]], pd.Series({"p": 1, "q": 2, "r": 3})), "has the labels"),
        (Polytope(ROWS[[1, 2]], pd.Series([1, 2], ["p", "p"])), "has the labels"),
    ],
)
def test_labels_that_do_not_fit_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        set_file([1, 2], given)


def pulp_covering(variables):
    problem = pulp.LpProblem("p")
    x = pulp.LpVariable("x")
    problem += x
    problem += x >= pulp.lpSum(variables)
    return problem


def test_a_number_that_is_a_place_and_also_ends_another_name_is_refused():
    d = pulp.LpVariable.dicts("d", [2, 0, 1])
    problem, upper = pulp_covering(d.values()), pd.Series([10, 20, 30])
    for given in ({"uncertainty_set": Box(0, upper)}, {"scenarios": upper.to_frame().T}):
        with pytest.raises(InputError, match="'0' could be 'd_2', by its place in uncertain, or"):
            instance_of(problem, {"uncertain": list(d.values()), **given})
    files = instance_of(problem, {"uncertain": d, "uncertainty_set": Box(0, upper)}).files
    assert b"UP BND  d_2  30.0" in files["set.mps"]


def test_a_frame_of_variables_has_the_frames_labels():
    d = FRAME.map(lambda most: pulp.LpVariable(f"at_most_{most}"))
    problem = {"uncertain": d, "uncertainty_set": Box(0, FRAME.sort_index())}
    files = instance_of(pulp_covering(d.stack()), problem).files
    assert all(b"UP BND  at_most_%d  %d.0" % (n, n) in files["set.mps"] for n in (10, 20, 30, 40))


def test_a_plan_keeps_its_names_where_they_clash_in_the_files():
    def problem(members):
        m = covering(members)
        return m, {"uncertain": m.d, "uncertainty_set": Box(0, {"a b": 900, "a_b": 7})}

    m, roles = problem(["a b", "a_b"])
    m.x["a_b"].setub(7)
    result = kadapt.solve(m, page=False, **roles)
    reordered, roles = problem(["a_b", "a b"])
    worst = kadapt.check(reordered, result, **roles)
    assert (worst.robust, worst.objective) == (True, 7)
