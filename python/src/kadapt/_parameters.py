"""Matches what a user gives for the uncertain parameters to the parameters themselves."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._errors import InputError
from ._members import is_pyomo, suggestion, text_of
from ._program import Parameter

Vector = NDArray[np.float64]

# Passing over such a column would silently give every row the same weight.
LIKE_WEIGHT = ("weights", "prob", "probability", "probabilities")


class Parameters:
    """A parameter answers to its name, and to its bare index if no other has the same."""

    def __init__(self, parameters: Sequence[Parameter]) -> None:
        self.all = list(parameters)
        self.names = [parameter.name for parameter in parameters]
        self._exact = set(self.names)
        self._aliases: dict[str, set[str]] = defaultdict(set)
        self._groups: dict[str, list[Parameter]] = defaultdict(list)
        for parameter in parameters:
            group, index = parameter.group, parameter.index
            flat = index.replace(",", "_")
            spelt = (f"{group},{index}", f"{group}[{index}]", f"{group}({flat})", f"{group}_{flat}")
            for alias in filter(None, (index, *spelt) if group else (index,)):
                self._aliases[alias].add(parameter.name)
            self._groups[group].append(parameter)

    def find(self, key: object, argument: str) -> str | None:
        text = text_of(key)
        if text in self._exact:
            return text
        found = sorted(self._aliases.get(text, ()))
        if len(found) > 1:
            raise InputError(
                f"{argument}: '{text}' could be '{found[0]}' or '{found[1]}'. Give the whole name."
            )
        return found[0] if found else None

    def _unknown(self, key: object, argument: str) -> InputError:
        text = text_of(key)
        hint = suggestion(text, self.names)
        return InputError(f"{argument}: '{text}' is no uncertain parameter{hint}")

    def vector(self, given: Any, argument: str, *, extras: bool = False) -> Vector:
        """From one number for all, numbers in order, or numbers by key.

        With `extras`, keys that name no parameter are passed over.
        """
        given = plain(given)
        if isinstance(given, Mapping | pd.Series):
            given = self._by_key(given, argument, extras)
        values = numbers(given, argument)
        if values.ndim == 0:
            values = np.full(len(self.names), values)
        if values.size != len(self.names):
            raise InputError(
                f"{argument} has {values.size} values, but there are {len(self.names)} parameters"
            )
        values = values.ravel()
        for position in np.flatnonzero(np.isnan(values)):
            raise InputError(f"{argument} has no number for '{self.names[position]}'")
        return values

    def _by_key(self, given: Any, argument: str, extras: bool) -> list[object]:
        found: dict[str, object] = {}
        for key, value in given.items():
            if (name := self.find(key, argument)) is not None:
                own = {name: plain(value)}
            elif text_of(key) in self._groups:
                group = Parameters(self._groups[text_of(key)])
                own = dict(zip(group.names, group.vector(value, argument), strict=True))
            elif isinstance(value, Mapping) and value:
                names = self.named([(key, inner) for inner in value], argument)
                own = dict(zip(names, value.values(), strict=True))
            elif extras:
                continue
            else:
                raise self._unknown(key, argument)
            for name in own:
                if name in found:
                    raise InputError(f"{argument} has two values for '{name}'")
            found |= own
        self._require_all(found, argument, "value")
        return [found[name] for name in self.names]

    def named(self, keys: Iterable[object], argument: str) -> list[str]:
        names: dict[str, None] = {}
        for key in keys:
            if (name := self.find(key, argument)) is None:
                raise self._unknown(key, argument)
            if name in names:
                raise InputError(f"{argument} has '{name}' twice")
            names[name] = None
        return list(names)

    def _require_all(self, found: Iterable[str], argument: str, what: str) -> None:
        given = set(found)
        missing = [name for name in self.names if name not in given]
        if missing:
            others = f", nor for {len(missing) - 1} more" if missing[1:] else ""
            raise InputError(f"{argument} has no {what} for '{missing[0]}'{others}")

    def table(self, frame: pd.DataFrame, argument: str) -> pd.DataFrame:
        """A column of finite numbers for each parameter, by name. Others are passed over."""
        places: dict[str, int] = {}
        for place, key in enumerate(frame.columns):
            if (name := self.find(key, argument)) is not None:
                if name in places:
                    raise InputError(f"{argument} has two columns for '{name}'")
                places[name] = place
        self._require_all(places, argument, "column")
        columns = {name: _finite(frame, places[name], argument) for name in self.names}
        return pd.DataFrame(columns, index=frame.index)

    def weights(self, frame: pd.DataFrame, argument: str) -> Vector | None:
        found = None
        for place, key in enumerate(frame.columns):
            heading = text_of(key).strip(", ").lower()
            if heading in ("weight", *LIKE_WEIGHT) and self.find(key, argument) is None:
                if heading != "weight" or found is not None:
                    raise InputError(
                        f"{argument}: only one column, named 'weight', can weigh the rows."
                        f" Rename or drop '{text_of(key)}'."
                    )
                found = _finite(frame, place, argument)
        return found


def numbers(given: Any, argument: str) -> Vector:
    try:
        return np.asarray(given, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{argument} must hold numbers: {error}") from None


def _finite(frame: pd.DataFrame, place: int, argument: str) -> Vector:
    column = frame.iloc[:, place]
    values = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    for row in np.flatnonzero(~np.isfinite(values) | (column.dtype.kind in "mM")).tolist():
        raise InputError(
            f"{argument}: the row '{text_of(frame.index[row])}' has {column.iloc[row]} under"
            f" '{text_of(frame.columns[place])}', which is no finite number"
        )
    return values


def plain(component: Any) -> Any:
    """The numbers in a Pyomo Param, by its own indices. Anything else stays as it is."""
    if not is_pyomo(component):
        return component
    from pyomo.core import value

    if component.is_indexed():
        return {index: value(member, exception=False) for index, member in component.items()}
    return value(component, exception=False)
