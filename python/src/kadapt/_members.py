"""The variables and parameters that a user points at, and the keys by which they do so."""

import difflib
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from ._errors import InputError

LABELLED = (Mapping, pd.Series, pd.DataFrame)


def is_pyomo(thing: object) -> bool:
    return _derives_from(thing, "pyomo", "ComponentBase", "_ComponentBase")


def is_pulp(thing: object, kind: str) -> bool:
    return _derives_from(thing, "pulp", kind)


def _derives_from(thing: object, package: str, *names: str) -> bool:
    """By name, since neither modelling tool need be installed."""
    return any(
        kind.__name__ in names and kind.__module__.startswith(package)
        for kind in type(thing).__mro__
    )


def is_single(thing: Any) -> bool:
    if is_pyomo(thing):
        return not thing.is_indexed()
    return isinstance(thing, str) or is_pulp(thing, "LpVariable")


def members(selection: Any, place: tuple[Hashable, ...] = ()) -> Iterator[tuple[Hashable, Any]]:
    """Each single variable, parameter or name in nested containers, with its index."""
    if is_single(selection):
        yield (place[0] if len(place) == 1 else place), selection
        return
    if isinstance(selection, pd.DataFrame):
        items: Iterable[tuple[Any, Any]] = cells(selection)
    elif is_pyomo(selection) or isinstance(selection, Mapping | pd.Series):
        items = selection.items()
    elif isinstance(selection, Iterable):
        items = enumerate(selection)
    else:
        raise InputError(f"{selection!r} is neither a variable nor a parameter of a model")
    for key, item in items:
        yield from members(item, place + _parts(key))


def cells(frame: pd.DataFrame) -> list[tuple[tuple[Hashable, ...], Any]]:
    """Row by row, each under the labels of its row and then of its column."""
    keys = [_parts(row) + _parts(column) for row in frame.index for column in frame.columns]
    return list(zip(keys, frame.to_numpy(dtype=object).ravel(), strict=True))


def _parts(key: Hashable) -> tuple[Hashable, ...]:
    return key if isinstance(key, tuple) else (key,)


def listed(selection: Any) -> list[Any]:
    """An argument that may be one thing or several, as a list."""
    if selection is None:
        return []
    one = is_single(selection) or is_pyomo(selection) or isinstance(selection, LABELLED)
    return [selection] if one or not isinstance(selection, Iterable) else list(selection)


def text_of(key: Any) -> str:
    """The same text for a key from the model and for one from a table's heading."""
    if isinstance(key, tuple):
        return ",".join(map(text_of, key))
    return str(key.name if is_pyomo(key) or is_pulp(key, "LpVariable") else key)


def matching(pattern: str, names: Iterable[str], argument: str) -> list[str]:
    """The names that a pattern stands for. Only `*` is special, since brackets are in names."""
    known = list(names)
    if pattern in known:
        return [pattern]
    wanted = re.compile(".*".join(map(re.escape, pattern.split("*"))), re.DOTALL)
    found = [name for name in known if wanted.fullmatch(name)]
    if not found:
        raise InputError(f"{argument}: the model has no '{pattern}'{suggestion(pattern, known)}")
    return found


def suggestion(wrong: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(wrong, list(known), 1)
    return f". Did you mean '{close[0]}'?" if close else ""


def index_of(keys: list[Any]) -> "pd.Index[Any]":
    """An index that keeps every key as it is: pandas would turn 1 beside 2.5 into 1.0."""
    shapes = {tuple(map(type, key)) if isinstance(key, tuple) else type(key) for key in keys}
    if len(shapes) == 1 and isinstance(keys[0], tuple):
        return pd.MultiIndex.from_tuples(keys)
    plain = shapes in ({int}, {float}, {str})
    return pd.Index(keys, dtype=None if plain else object, tupleize_cols=False)
