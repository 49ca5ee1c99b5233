"""One random problem, stated in many ways, has the optimum of its LP file.

Ways that write the same files are solved once, so that many can be tried. KADAPT_SEEDS sets the
number of problems.
"""

import io
import itertools
import json
import os

import numpy as np
import pandas as pd
import pulp
import pyomo.environ as pyo
import pytest

import kadapt
from conftest import command
from kadapt._problem import instance_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore::DeprecationWarning")

Z, X, EARLY, ROWS, DAYS = 4, 4, 2, 4, 5
KINDS = ("box", "budget", "polytope", "table")
TOOLS = ("Param", "Var", "PuLP")
LABELS = {
    "from zero": [0, 1, 2, 3],
    "from one": [1, 2, 3, 4],
    "years": [2030, 2020, 2000, 2010],
    "text": ["Ash", "New York", "Zürich", "b"],
    "tuples": [("e", 1), ("e", 2), ("w", 1), ("w", 2)],
    "pairs of numbers": [(0, 0), (0, 1), (1, 0), (1, 1)],
}
CONTAINERS = ("list", "dict", "Series", "column", "row", "grid")


class Drawn:
    """Rows `a @ x >= b + e @ z` in mixed units, and a set of one kind. No two z are alike."""

    def __init__(self, seed):
        draw = np.random.default_rng(seed)
        self.kind = KINDS[seed % len(KINDS)]
        self.sense = 1 - 2 * int(draw.integers(2))
        unit = 10.0 ** draw.integers(-1, 3, (ROWS, 1))
        self.a = unit * draw.uniform(0.5, 3, (ROWS, X)) * (1 + 4 * np.eye(X))
        self.e = unit * (draw.uniform(-1, 2, (ROWS, Z)) + 6 * np.eye(Z))
        self.b = unit[:, 0] * draw.uniform(1, 9, ROWS)
        self.cost, self.shift = self.sense * draw.uniform(1, 9, X), draw.uniform(-2, 2, Z)
        self.lower, self.width = draw.uniform(-2, 2, Z), draw.uniform(1, 9, Z)
        self.upper = self.lower + self.width
        self.matrix = draw.uniform(0.2, 3, (2, Z))
        self.rhs = self.matrix @ (self.lower + 0.4 * self.width)
        self.days = self.lower + self.width * draw.uniform(size=(DAYS, Z))
        self.weights = draw.uniform(1, 9, DAYS)

    def objective(self, x, z):
        return dot(self.cost, x) + dot(self.shift, z)

    def rows(self, x, z):
        return [dot(self.a[i], x) >= float(self.b[i]) + dot(self.e[i], z) for i in range(ROWS)]


def dot(numbers, variables):
    return sum(float(number) * each for number, each in zip(numbers, variables, strict=True))


def by_lp_file(d, folder):
    """The file is written here, so that nothing of the package or of a modelling tool is in it."""
    x, z = [f"{'xy'[j >= EARLY]}{j}" for j in range(X)], [f"z{i}" for i in range(Z)]

    def terms(numbers, names):
        return " ".join(f"{n:+.17g} {name}" for n, name in zip(numbers, names, strict=True))

    rows = [f"{terms(d.a[i], x)} {terms(-d.e[i], z)} >= {d.b[i]:.17g}" for i in range(ROWS)]
    if d.kind == "budget":
        rows.append(f"{terms(1 / d.width, z)} <= {1.5 + (d.lower / d.width).sum():.17g}")
    if d.kind == "polytope":
        rows += [f"{terms(d.matrix[i], z)} <= {d.rhs[i]:.17g}" for i in range(2)]
    lines = ["Minimize" if d.sense > 0 else "Maximize", f"{terms(d.cost, x)} {terms(d.shift, z)}"]
    lines += ["Subject To", *(f"r{i}: {row}" for i, row in enumerate(rows)), "Bounds"]
    lines += [f"0 <= {name} <= 90" for name in x]
    lines += [f"{d.lower[i]:.17g} <= {z[i]} <= {d.upper[i]:.17g}" for i in range(Z)]
    (folder / "m.lp").write_text("\n".join([*lines, "Generals", x[0], "End\n"]))
    words = ["--uncertain=z*", "--second-stage=y*", "-k=1", "--json"]
    if d.kind == "table":
        pd.DataFrame(d.days, columns=z).assign(weight=d.weights).to_csv(folder / "days.csv")
        words += [f"--scenarios={folder / 'days.csv'}", "--risk=mean"]
    return json.loads(command("solve", folder / "m.lp", *words).stdout)


def model_in(tool, d, labels, declared):
    """The parameters are declared in the given order, which is not that of their labels."""
    order = [labels[i] for i in declared]
    if tool == "PuLP":
        model = pulp.LpProblem("drawn", d.sense)
        z = {label: pulp.LpVariable(f"z_{label}") for label in order}
        x = [pulp.LpVariable(f"x{j}", 0, 90, "Continuous" if j else "Integer") for j in range(X)]
        model += d.objective(x, [z[label] for label in labels])
        for row in d.rows(x, [z[label] for label in labels]):
            model += row
    else:
        model = pyo.ConcreteModel()
        z = pyo.Param(order, mutable=True, initialize=1) if tool == "Param" else pyo.Var(order)
        model.z, model.x = z, pyo.Var(range(X), bounds=(0, 90))
        x = list(model.x.values())
        x[0].domain = pyo.Integers
        model.cost = pyo.Objective(expr=d.objective(x, [z[i] for i in labels]), sense=d.sense)
        rows = d.rows(x, [z[label] for label in labels])
        model.rows = pyo.Constraint(range(ROWS), rule=dict(enumerate(rows)))
    return model, {"uncertain": [z], "second_stage": x[EARLY:]}


class Speller:
    """Puts numbers into one kind of container, shuffled afresh each time."""

    def __init__(self, container, labels, declared, draw):
        self.container, self.labels, self.declared, self.draw = container, labels, declared, draw

    def series(self, values):
        order = self.draw.permutation(Z)
        return pd.Series({self.labels[i]: values[i] for i in order})

    def vector(self, values):
        series = self.series(values)
        if self.container == "grid" and series.index.nlevels == 2:
            return series.unstack().sample(frac=1, random_state=self.draw).iloc[:, ::-1]
        return {
            "list": list(values[self.declared]),
            "dict": series.to_dict(),
            "column": series.to_frame("value"),
            "row": series.to_frame("value").T,
        }.get(self.container, series)

    def frame(self, rows):
        return pd.DataFrame({f"row {i}": self.series(row) for i, row in enumerate(rows)}).T[
            list(self.series(rows[0]).index)
        ]

    def uncertainty(self, d):
        if d.kind == "table":
            days = self.frame(d.days).assign(weight=d.weights)
            return {"scenarios": days, "risk": "mean"}
        lower, upper = self.vector(d.lower), self.vector(d.upper)
        if d.kind == "box":
            return {"uncertainty_set": kadapt.Box(lower, upper)}
        if d.kind == "budget":
            return {"uncertainty_set": kadapt.Budget(lower, self.vector(d.width), 1.5)}
        matrix, rhs = self.frame(d.matrix), pd.Series(d.rhs[::-1], ["row 1", "row 0"])
        if self.container in ("list", "dict", "Series"):
            matrix, rhs = [self.vector(row) for row in d.matrix], d.rhs
        return {"uncertainty_set": kadapt.Polytope(matrix, rhs, lower, upper)}


def fingerprint(instance, declared):
    """The files' lines in any order, with each parameter under the number of its label."""
    names = instance.names
    words = {
        names.columns[p.name]: f"z{i}" for p, i in zip(names.parameters, declared, strict=True)
    }
    words |= {
        names.columns[x]: f"x{j}" for j, x in enumerate(names.first_stage + names.second_stage)
    }
    words |= {word: f"row{i}" for i, word in enumerate(names.rows)}

    def plain(word):
        try:
            return f"{float(word):.12g}"
        except ValueError:
            return words.get(word, word)

    text = b"".join(instance.files.values()).decode()
    lines = frozenset(tuple(map(plain, line.split())) for line in text.splitlines())
    if instance.table is None:
        return lines
    table = pd.read_csv(io.BytesIO(instance.table)).rename(columns=words)
    return lines, table.sort_index(axis="columns").to_csv()


@pytest.mark.parametrize("seed", range(int(os.environ.get("KADAPT_SEEDS", len(KINDS)))))
def test_every_way_gives_the_optimum_of_the_lp_file(seed, tmp_path):
    d, draw = Drawn(seed), np.random.default_rng(seed)
    expected = by_lp_file(d, tmp_path)
    assert expected["status"] == "optimal"
    ways = list(itertools.product(TOOLS, LABELS, CONTAINERS))
    always = set(draw.choice(len(ways), 2))
    solved = set()
    for number, way in enumerate(ways):
        tool, labels, declared = way[0], LABELS[way[1]], draw.permutation(Z)
        model, problem = model_in(tool, d, labels, declared)
        problem |= Speller(way[2], labels, declared, draw).uncertainty(d)
        files = fingerprint(instance_of(model, problem), declared)
        if files not in solved or number in always:
            result = kadapt.solve(model, page=False, threads=1, **problem)
            assert result.status == "optimal", way
            assert result.objective == pytest.approx(expected["objective"], rel=1e-4, abs=2e-3), way
            solved.add(files)
