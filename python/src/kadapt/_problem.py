"""Turns the arguments that describe a problem into an instance."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any, TypedDict

import pandas as pd

from . import _files, _mps, _pulp, _pyros
from ._errors import InputError
from ._instance import Instance, Names
from ._members import is_pulp, is_pyomo, listed
from ._parameters import Parameters
from ._program import Column, Program
from ._sets import Box, Budget, Polytope

INSTANCE_FILES = (".mps", ".lp", ".par", ".aux", ".txt")


class Problem(TypedDict, total=False):
    """What makes a model a two-stage robust problem."""

    uncertain: Any
    second_stage: Any
    uncertainty_set: Any
    scenarios: pd.DataFrame | None
    risk: str | None
    margin: float | str | None


def instance_of(model: Any, problem: Problem) -> Instance:
    scenarios, sets = problem.get("scenarios"), problem.get("uncertainty_set")
    if scenarios is not None and sets is not None:
        raise InputError("give uncertainty_set or scenarios, not both")
    if isinstance(sets, pd.DataFrame):
        scenarios, sets = sets, None
    if isinstance(model, str | os.PathLike):
        if sets is not None:
            raise InputError("a file holds its own set, which only scenarios can replace")
        instance = _from_files(Path(model), problem)
    else:
        program = _read(model, problem, has_set=scenarios is not None or sets is not None)
        parameters = Parameters(program.parameters)
        if (discrete := _pyros.table(sets, parameters)) is not None:
            scenarios, sets = discrete, None
        for part in listed(sets):
            if isinstance(part, Box | Budget | Polytope):
                part._limit(program, parameters)
            else:
                _pyros.limit(part, program, parameters)
        if isinstance(scenarios, pd.DataFrame) and len(scenarios):
            _span(program, parameters.table(scenarios, "scenarios"))
        instance = _from_program(program)
    risk, margin = problem.get("risk"), problem.get("margin")
    if scenarios is None:
        if risk is not None or margin is not None:
            raise InputError("risk and margin go with scenarios")
        return instance
    table = instance.csv(scenarios, "scenarios", weighted=True)
    return replace(instance, table=table, risk=risk, margin=None if margin is None else str(margin))


def _read(model: Any, problem: Problem, has_set: bool) -> Program:
    roles = problem.get("uncertain"), problem.get("second_stage")
    if is_pulp(model, "LpProblem"):
        program = _pulp.read(model, *roles, has_set)
    elif is_pyomo(model):
        from . import _pyomo

        program = _pyomo.read(model, *roles, has_set)
    else:
        raise InputError(
            f"a model is a Pyomo model, a PuLP problem or a path, not {type(model).__name__}"
        )
    if not program.parameters:
        raise InputError("name the uncertain parameters, as in uncertain=[model.demand]")
    return program


def _span(program: Program, table: pd.DataFrame) -> None:
    """The table replaces the set. The files still need one, and get the box around its rows."""
    program.set_rows.clear()
    for name in program.set_columns:
        program.set_columns[name] = Column(name, table[name].min(), table[name].max())


def _from_program(program: Program) -> Instance:
    program.validate()
    written = _mps.write(program)
    variables = [variable.name for variable in program.variables]
    names = Names(
        first_stage=[name for name in variables if name not in program.second_stage],
        second_stage=[name for name in variables if name in program.second_stage],
        parameters=program.parameters,
        auxiliaries=program.auxiliaries,
        columns=written.columns,
        rows=written.rows,
    )
    return Instance(written.files, names)


def _from_files(path: Path, problem: Problem) -> Instance:
    uncertain, second_stage = listed(problem.get("uncertain")), listed(problem.get("second_stage"))
    if not all(isinstance(pattern, str) for pattern in uncertain + second_stage):
        raise InputError("for a file, uncertain and second_stage are names, such as 'demand*'")
    if path.is_dir():
        main_file = ""
        paths = [
            file
            for file in path.iterdir()
            if file.is_file() and file.name.lower().removesuffix(".gz").endswith(INSTANCE_FILES)
        ]
    else:
        main_file, paths = path.name, [path]
    files = {file.name: _files.read(file) for file in paths}
    return Instance(files, None, main_file, uncertain, second_stage)
