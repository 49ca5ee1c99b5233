"""A problem as the solver's files, with what is needed to translate names in both directions."""

import csv
import hashlib
import html
import io
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from . import _process
from ._errors import InputError, SolverError, reading
from ._members import text_of
from ._parameters import Parameters, Vector
from ._program import Parameter, Piece

FOLDER = "model"
TABLE = "scenarios.csv"


@dataclass(frozen=True)
class File:
    """An argument that names a file of a request."""

    name: str
    option: str = ""
    is_written: bool = False

    def within(self, folder: str) -> str:
        return self.option + os.path.join(folder, self.name)


@dataclass(frozen=True)
class Names:
    """The names of a model that was written in Python."""

    first_stage: list[str]
    second_stage: list[str]
    parameters: list[Parameter]
    auxiliaries: dict[str, list[Piece]]
    columns: dict[str, str]
    """From the model's name for a variable or parameter to the files'."""
    rows: dict[str, str]
    """From the files' name for a row to the model's."""

    @cached_property
    def lookup(self) -> Parameters:
        return Parameters(self.parameters)

    @cached_property
    def own(self) -> dict[str, str]:
        return {word: name for name, word in self.columns.items()}

    def csv(self, frame: pd.DataFrame, argument: str, *, weighted: bool) -> bytes:
        """A table in the files' names, with the auxiliary parameters filled in."""
        table = self.lookup.table(frame, argument)
        values = {name: table[name].to_numpy() for name in table.columns}
        weights = self.lookup.weights(frame, argument) if weighted else None
        return self.rows_as_csv([text_of(key) for key in frame.index], values, weights)

    def rows_as_csv(
        self, labels: list[str], values: dict[str, Vector], weights: Vector | None
    ) -> bytes:
        for name, pieces in self.auxiliaries.items():
            heights = [
                sum(slope * (values[z] - piece.origins[z]) for z, slope in piece.slopes.items())
                for piece in pieces
            ]
            values[name] = np.max(heights, axis=0)
        columns = {self.columns[name]: column.tolist() for name, column in values.items()}
        columns = {"label": labels, **columns}
        if weights is not None:
            columns["weight"] = weights.tolist()
        text = io.StringIO()
        csv.writer(text).writerows([list(columns), *zip(*columns.values(), strict=True)])
        return text.getvalue().encode()


@dataclass(frozen=True)
class Instance:
    """A copy of the problem, so that a result is not affected by later changes to the model."""

    files: dict[str, bytes]
    names: Names | None = None
    """None if the user gave files, whose names are the solver's."""
    main_file: str = ""
    """Empty if the instance is the whole folder."""
    uncertain: list[str] = field(default_factory=list)
    second_stage: list[str] = field(default_factory=list)
    table: bytes | None = None
    risk: str | None = None
    margin: str | None = None
    clip_margin: bool = False
    replanned: list[str] = field(default_factory=list)
    """Names in the files, or the user's patterns for them."""

    @cached_property
    def digest(self) -> bytes:
        return hashlib.sha256(repr((self.files, self._roles(), self.main_file)).encode()).digest()

    def _roles(self) -> list[str]:
        roles = {"uncertain": self.uncertain, "second-stage": self.second_stage}
        return [f"--{role}={pattern}" for role, patterns in roles.items() for pattern in patterns]

    def run(
        self,
        command: str,
        arguments: Sequence[str | File],
        files: Mapping[str, bytes],
        **more: object,
    ) -> _process.Answer:
        """Runs a command on this instance, with further files, and raises what went wrong."""
        # A plan names its replanned variables itself, unless the user has made it for a file.
        replanned = self._replanned() if self.names is None else []
        return self._run(command, [*arguments, *replanned], files, **more)

    def run_over_set(
        self, command: str, arguments: Sequence[str | File], files: Mapping[str, bytes]
    ) -> _process.Answer:
        """As `run`, for a command that takes the whole problem: its table and its measure too."""
        options = {"risk": self.risk, "margin": self.margin}
        words = [*arguments, *(f"--{name}={value!s}" for name, value in options.items() if value)]
        words += ["--clip-margin"] * self.clip_margin + self._replanned()
        if self.table is not None:
            files = {**files, TABLE: self.table}
            words.append(File(TABLE, "--scenarios="))
        return self._run(command, words, files)

    def _run(
        self,
        command: str,
        arguments: Sequence[str | File],
        files: Mapping[str, bytes],
        **more: object,
    ) -> _process.Answer:
        given = {f"{FOLDER}/{name}": content for name, content in self.files.items()} | dict(files)
        words = [File(f"{FOLDER}/{self.main_file}"), *arguments, *self._roles()]
        return self.request(command, words, given, **more)

    def _replanned(self) -> list[str]:
        return [f"--replanned={name}" for name in self.replanned]

    def request(
        self, command: str, words: Sequence[str | File], files: Mapping[str, bytes], **more: object
    ) -> _process.Answer:
        try:
            folder = _process.new_folder()
            arguments = [w if isinstance(w, str) else w.within(folder) for w in words]
            wanted = [w.name for w in words if isinstance(w, File) and w.is_written]
            answer = _process.run(folder, command, arguments, files, wanted=wanted, **more)
        except OSError as error:
            raise SolverError(f"the solver cannot be run: {error}") from error
        if answer.code == _process.BAD_INPUT:
            raise InputError(self.translate(answer.cause))
        # A solve sends its solution before it draws the page, whose failure must not lose it.
        if answer.failed and not (command == "solve" and answer.output):
            raise SolverError(self.translate(answer.cause))
        # A page names its table, and is passed on to others.
        path = html.escape(folder + os.sep).encode()
        answer.files = {name: content.replace(path, b"") for name, content in answer.files.items()}
        return answer

    def translate(self, message: str) -> str:
        """Says it in the model's names and Python's, without files that the user never saw."""
        if self.names is None:
            return message.replace(f"{FOLDER}/", "")
        message = re.sub(rf"^{FOLDER}(/[\w.]+)?(:\d+|, line \d+)?: ", "", message)
        message = re.sub(
            r"(?<!\S)--([a-z]+(?:-[a-z]+)*)", lambda m: m[1].replace("-", "_"), message
        )
        own = self.names.rows | self.names.own
        renamed = sorted((w for w in own if w != own[w] and w in message), key=len, reverse=True)
        if not renamed:
            return message
        words = "|".join(map(re.escape, renamed))
        return re.sub(rf"(?<!\w)({words})(?![\w~])", lambda match: own[match[1]], message)

    def csv(self, scenarios: Any, argument: str, *, weighted: bool) -> bytes:
        """A DataFrame as the solver reads it."""
        if not isinstance(scenarios, pd.DataFrame):
            raise InputError(f"{argument} must be a DataFrame, not {type(scenarios).__name__}")
        if len(scenarios) == 0:
            raise InputError(f"{argument} has no rows")
        with reading(argument):
            if self.names is not None:
                return self.names.csv(scenarios, argument, weighted=weighted)
            headings = [text_of(key) for key in scenarios.columns]
            labelled = scenarios.set_axis([text_of(key) for key in scenarios.index])
            return labelled.to_csv(header=headings, index_label="label").encode()

    def one_row(self, scenario: Any) -> bytes:
        if self.names is None:
            if not isinstance(scenario, Mapping | pd.Series):
                raise InputError("for a file, a scenario is a dict or a Series by name")
            return self.csv(pd.DataFrame([dict(scenario.items())]), "scenario", weighted=False)
        lookup = self.names.lookup
        # A row of a table may bring that table's other columns.
        with reading("scenario"):
            values = lookup.vector(scenario, "scenario", extras=isinstance(scenario, pd.Series))
        for place in np.flatnonzero(np.isinf(values)):
            raise InputError(f"scenario has no finite number for '{lookup.names[place]}'")
        columns = dict(zip(lookup.names, values[:, None], strict=True))
        return self.names.rows_as_csv(["0"], columns, None)

    def has_model_of(self, other: "Instance") -> bool:
        """Whether the two differ at most in their sets."""
        files = [{**each.files, "set.mps": b""} for each in (self, other)]
        patterns = [
            (each.uncertain, each.names is None and each.replanned) for each in (self, other)
        ]
        return files[0] == files[1] and patterns[0] == patterns[1]

    def has_auxiliaries_within(self, other: "Instance") -> bool:
        own, others = (each.names.auxiliaries if each.names else {} for each in (self, other))
        return all(others.get(name) == pieces for name, pieces in own.items())

    def words_for(self, other: "Instance") -> dict[str, str]:
        """From the words in the files of another instance to those here, where they differ."""
        if self.names is None or other.names is None:
            return {}
        own = self.names.columns
        return {w: own[name] for name, w in other.names.columns.items() if own.get(name, w) != w}

    def require_variables(self, words: Iterable[str], file: str) -> None:
        for word in words:
            if self.names is not None and word not in self.names.own:
                raise InputError(f"{file}: the model has no variable '{word}'")

    def name(self, word: str) -> str:
        return word if self.names is None else self.names.own[word]

    def row(self, word: str) -> str:
        return word if self.names is None else self.names.rows.get(word, word)

    def frame(self, rows: list[dict[str, float]], kind: str) -> pd.DataFrame:
        """A column for each of the `first_stage`, `second_stage` or `parameters`.

        The solver leaves out zeros, so for files only the names that it mentions are known.
        """
        if self.names is None:
            names = words = list(dict.fromkeys(word for row in rows for word in row))
        else:
            names = self.names.lookup.names if kind == "parameters" else getattr(self.names, kind)
            words = [self.names.columns[name] for name in names]
        values = np.array([[row.get(word, 0.0) for word in words] for row in rows], dtype=float)
        return pd.DataFrame(values.reshape(len(rows), len(names)), columns=names)

    def series(self, values: dict[str, float], kind: str) -> "pd.Series[float]":
        return self.frame([values], kind).iloc[0].rename(None)
