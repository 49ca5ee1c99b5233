"""What `check`, `choose` and `simulate` answer, and the commands behind them."""

import io
import json
import math
import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from . import _files, _options
from ._errors import InputError
from ._instance import TABLE, Instance
from ._members import index_of, is_single, members, suggestion, text_of

Solution = dict[str, Any]
"""As `solve --json` prints it."""

PLAN = "plan.json"
FIGURES = ("mean", "median", "p95", "worst")


@dataclass(frozen=True, eq=False)
class Infeasibility:
    """Scenarios that no K policies can cover, and rows that conflict in them."""

    cause: str
    rows: list[str]
    scenarios: pd.DataFrame
    every_k: bool


@dataclass(frozen=True, eq=False)
class WorstCase:
    """The exact worst case of a plan. If it is not robust, the scenario is one that it fails in."""

    robust: bool
    objective: float
    scenario: "pd.Series[float]"
    binding_row: str | None
    faults: list[str]


@dataclass(frozen=True, eq=False)
class Choice:
    """The second stage for one scenario. If there is none, the objective and values are NaN."""

    policy: int | None
    """None if no policy is usable, and after replanning."""
    status: str
    objective: float
    inside_set: bool | None
    """None for a plan that was fitted to a table."""
    values: "pd.Series[float]"

    def __getitem__(self, variables: Any) -> Any:
        """The values of second-stage variables, by their own indices."""
        return pick(self.values.to_frame().T, variables).iloc[0]


@dataclass(frozen=True, eq=False)
class Simulation:
    """How a plan fares on a table. The figures are weighted, and cover the served rows alone."""

    scenarios: int
    served: int
    mean: float
    median: float
    p95: float
    worst: float
    policy_shares: list[float]
    notes: list[str]
    rows: pd.DataFrame = field(repr=False)
    """The status, policy and objective of each row, under the table's own index."""

    @property
    def summary(self) -> "pd.Series[Any]":
        names = ("scenarios", "served", *FIGURES)
        return pd.Series({name: getattr(self, name) for name in names}, dtype=object)

    def __getitem__(self, name: str) -> Any:
        return self.summary[name]

    def _repr_html_(self) -> str:
        return self.summary.to_frame("").T.to_html()


def number(value: float | None) -> float:
    return math.nan if value is None else float(value)


def pick(frame: pd.DataFrame, variables: Any) -> Any:
    """The columns for some variables, by their own indices. One that no row uses is NaN."""
    keys, names = [], []
    for key, member in members(variables):
        keys.append(key)
        names.append(text_of(member))
    if names and not any(name in frame.columns for name in names):
        if any(name.startswith(f"{names[0]}[") for name in frame.columns):
            raise InputError(f"'{names[0]}' has indices: pass the model's component, not its name")
        hint = suggestion(names[0], frame.columns)
        raise InputError(f"there is no value for '{names[0]}'{hint}")
    if is_single(variables):
        return frame[names[0]]
    return frame.reindex(columns=names).set_axis(index_of(keys), axis="columns")


def check(instance: Instance, plan: bytes, replan: bool) -> WorstCase:
    with instance.workspace() as folder:
        (folder / PLAN).write_bytes(plan)
        words = [PLAN, "--json", *instance.table_options(), *(["--replan"] if replan else [])]
        answer = json.loads(instance.run("check", words, folder).output)
    row = answer.get("bindingRow")
    return WorstCase(
        answer["robust"],
        number(answer["objective"]),
        instance.series(answer["worstScenario"], "parameters"),
        row and instance.row(row),
        [instance.translate(fault) for fault in answer["faults"]],
    )


def choose(
    instance: Instance, plan: bytes, scenarios: pd.DataFrame, replan: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """For each row, the policy, status, objective and inside_set; and the second stage."""
    with instance.workspace() as folder:
        (folder / PLAN).write_bytes(plan)
        (folder / "days.csv").write_bytes(instance.csv(scenarios, "scenarios", weighted=False))
        words = [PLAN, "days.csv", *(["--replan"] if replan else [])]
        output = instance.run("choose", words, folder).output
    cells = pd.read_csv(io.StringIO(output), header=None, dtype=str, keep_default_na=False)
    headings, body = list(cells.iloc[0]), cells.iloc[1:].to_numpy()
    # By place, because a variable may have any name.
    last = headings.index("insideSet")
    how, inside = body[:, last - 2], body[:, last] == "true"
    objective = _floats(body[:, last - 1])
    served = ~np.isnan(objective)
    replanned = headings[last - 2] == "status"
    outcome = pd.DataFrame(
        {
            "policy": pd.Series(np.nan if replanned else _floats(how), range(len(how)), "Int64"),
            "status": how if replanned else np.where(served, "feasible", "infeasible"),
            "objective": objective,
            "inside_set": None if instance.table else inside,
        }
    )
    words = [re.sub(r"^'(?=[-=+@])", "", word) for word in headings[last + 1 :]]
    rows = [dict(zip(words, row, strict=True)) for row in _floats(body[:, last + 1 :])]
    values = instance.frame(rows, "second_stage")
    values.loc[~served] = math.nan
    return outcome.set_axis(scenarios.index), values.set_axis(scenarios.index)


def _floats(cells: Any) -> Any:
    return np.where(cells == "", "nan", cells).astype(float)


def simulate(
    instance: Instance,
    plans: list[tuple[str, bytes]],
    days: pd.DataFrame,
    replan: bool,
    report: _files.AnyPath | None,
    options: Mapping[str, Any],
) -> list[Simulation]:
    """Each plan comes with its name on the page."""
    _options.require_known(options, ("time_limit", "threads", "backend", "quiet"))
    if report is not None:
        _files.require_writable(report)
    with instance.workspace() as folder:
        (folder / "days.csv").write_bytes(instance.csv(days, "days", weighted=True))
        files = _write_plans(plans, folder)
        words = ["days.csv", *files, "--json", "--rows=rows.csv", *_options.words(options)]
        words += ["--replan"] * bool(replan) + ["--report=page.html"] * (report is not None)
        ended = instance.run("simulate", words, folder)
        rows = pd.read_csv(
            folder / "rows.csv",
            usecols=["status", "policy", "objective"],
            dtype={"policy": "Int64", "objective": float},
            float_precision="round_trip",
        )
        if report is not None:
            _files.write(report, (folder / "page.html").read_bytes())
    return [
        Simulation(
            scenarios=answer["scenarios"],
            served=answer["served"],
            mean=number(answer["mean"]),
            median=number(answer["median"]),
            p95=number(answer["p95"]),
            worst=number(answer["worst"]),
            policy_shares=[float(share) for share in answer["policyShares"]],
            notes=[instance.translate(note) for note in ended.messages],
            rows=rows.iloc[i * len(days) : (i + 1) * len(days)].set_axis(days.index),
        )
        for i, answer in enumerate(json.loads(ended.output))
    ]


def table_page(instance: Instance, plans: list[tuple[str, bytes]]) -> bytes:
    """The page that compares plans over the table that they were made for."""
    with instance.workspace() as folder:
        words = [TABLE, *_write_plans(plans, folder), "--report=page.html"]
        instance.run("simulate", words, folder)
        return (folder / "page.html").read_bytes()


def _write_plans(plans: list[tuple[str, bytes]], folder: Path) -> list[str]:
    """A page calls each plan by the name of its file."""
    files = []
    for name, plan in plans:
        file = re.sub(r"^\W|[^\w =.,+%()-]", "_", name[:80]) or "plan"
        while (folder / file).exists() or file in (
            "rows.csv",
            "page.html",
            "gurobi.env",
            "gurobi.lic",
        ):
            file += "_"
        (folder / file).write_bytes(plan)
        files.append(file)
    return files


def side_by_side(keys: list[Hashable], simulations: list[Simulation]) -> pd.DataFrame:
    rows = [{**each.summary.to_dict(), "policy_shares": each.policy_shares} for each in simulations]
    return pd.DataFrame(rows, index=index_of(keys))
