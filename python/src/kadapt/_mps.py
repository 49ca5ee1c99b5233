"""Writes a program as the solver's four files."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from ._program import CONSTANT, Column, Program, Row, Terms

OBJECTIVE = "OBJ"
# The readers of models and of tables give these a meaning of their own.
RESERVED = (OBJECTIVE, "MARKER", "ONE_VAR_CONSTANT", "__constant", "__dummy", "weight", "label")


@dataclass(frozen=True)
class Written:
    files: dict[str, bytes]
    columns: dict[str, str]
    """From the model's name for a variable or parameter to the files'."""
    rows: dict[str, str]
    """From the files' name for a row to the model's."""


class _Words:
    """Hands out single words that are as near to the names as the formats allow."""

    def __init__(self) -> None:
        self._taken = set(RESERVED)

    def fresh(self, name: str) -> str:
        text = unicodedata.normalize("NFC", name)
        if not text.isprintable():
            text = "".join(c if c.isprintable() else "_" for c in text)
        wanted = re.sub(r"^(?![^\W\d])", "_", text.replace(" ", "_"))
        word, copy = wanted, 1
        while word in self._taken:
            copy += 1
            word = f"{wanted}~{copy}"
        self._taken.add(word)
        return word


def write(program: Program) -> Written:
    words = _Words()
    set_columns = list(program.set_columns.values())
    columns = {column.name: words.fresh(column.name) for column in set_columns + program.variables}
    words = _Words()
    rows = {words.fresh(row.name): row for row in program.rows}
    set_rows = {words.fresh(row.name): row for row in program.set_rows}
    late = [columns[v.name] for v in program.variables if v.name in program.second_stage]
    files = {
        "model.mps": _mps(program.variables, rows, columns, program.objective, program.maximise),
        "set.mps": _set(program, set_rows, columns),
        "uncertainty.par": _uncertainty(program.objective, rows, columns),
        "stages.aux": ["@VARSBEGIN", *(f"{word}\t0" for word in late), "@VARSEND"],
    }
    return Written(
        {name: "".join(f"{line}\n" for line in lines).encode() for name, lines in files.items()},
        columns,
        {word: row.name for word, row in (rows | set_rows).items()},
    )


def _set(program: Program, rows: dict[str, Row], words: dict[str, str]) -> Iterable[str]:
    linear = {word: _as_variables(row) for word, row in rows.items()}
    *lines, end = _mps(list(program.set_columns.values()), linear, words)
    yield from lines
    for word, row in rows.items():
        if products := program.products.get(row.name):
            yield f"QCMATRIX  {word}"
            for (one, other), value in products.items():
                yield f"    {words[one]}  {words[other]}  {_number(value)}"
    yield end


def _as_variables(row: Row) -> Row:
    return Row(row.name, {(None, z): value for (z, _), value in row.terms.items()}, row.relation)


def _number(value: float) -> str:
    return repr(float(value))


def _mps(
    columns: list[Column],
    rows: dict[str, Row],
    words: dict[str, str],
    objective: Terms | None = None,
    maximise: bool = False,
) -> Iterable[str]:
    yield from ("NAME model", "OBJSENSE", "    MAX" if maximise else "    MIN")
    yield from ("ROWS", f" N  {OBJECTIVE}")
    yield from (f" {row.relation}  {word}" for word, row in rows.items())
    terms = {OBJECTIVE: objective or {}} | {word: row.terms for word, row in rows.items()}
    entries: dict[str, list[str]] = {column.name: [] for column in columns}
    for word, own in terms.items():
        for (parameter, variable), value in own.items():
            if parameter is None and variable is not None and value:
                entries[variable].append(f"{word}  {_number(value)}")
    yield "COLUMNS"
    for column in columns:
        if column.integer:
            yield "    MARKER  'MARKER'  'INTORG'"
        for entry in entries[column.name] or [f"{OBJECTIVE}  0"]:
            yield f"    {words[column.name]}  {entry}"
        if column.integer:
            yield "    MARKER  'MARKER'  'INTEND'"
    yield "RHS"
    for word, own in terms.items():
        if own.get(CONSTANT):
            yield f"    RHS  {word}  {_number(-own[CONSTANT])}"
    yield "BOUNDS"
    for column in columns:
        word = words[column.name]
        below, above = column.lower > -math.inf, column.upper < math.inf
        yield f" LO BND  {word}  {_number(column.lower)}" if below else f" MI BND  {word}"
        yield f" UP BND  {word}  {_number(column.upper)}" if above else f" PL BND  {word}"
    yield "ENDATA"


def _uncertainty(objective: Terms, rows: dict[str, Row], words: dict[str, str]) -> Iterable[str]:
    sides, costs, matrix = ["@RHS"], ["@OBJ"], ["@MAT"]
    for row, terms in [(OBJECTIVE, objective), *((word, row.terms) for word, row in rows.items())]:
        for (parameter, variable), value in terms.items():
            if parameter is None or not value:
                continue
            if variable is None:
                sides.append(f"{row}\t{words[parameter]}\t{_number(-value)}")
            elif row == OBJECTIVE:
                costs.append(f"{words[variable]}\t{words[parameter]}\t{_number(value)}")
            else:
                matrix.append(f"{row}\t{words[variable]}\t{words[parameter]}\t{_number(value)}")
    return sides + costs + matrix
