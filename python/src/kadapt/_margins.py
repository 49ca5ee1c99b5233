"""The margin around a table's rows, as one share or as a share for each parameter."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._errors import InputError
from ._members import text_of
from ._parameters import Parameters, Vector, plain


def shares(given: Any, parameters: Parameters) -> Vector:
    """By parameter. One that the labels leave out has no margin."""
    found = parameters.vector(0 if given is None else _fractions(given), "margin", absent=0)
    for name, share in zip(parameters.names, found, strict=True):
        if not 0 <= share < math.inf:
            raise InputError(f"the margin of '{name}' must be a share of 0 or more, not {share:g}")
    return found


def option(own: Vector, words: list[str]) -> str:
    """For parameters that the files call by these words."""
    if np.unique(own).size <= 1:
        return repr(float(own.max(initial=0)))
    return ",".join(f"{w}={float(share)!r}" for w, share in zip(words, own, strict=True) if share)


def option_for_files(given: Any) -> str:
    """Labels are the files' own names, or patterns for them."""
    if isinstance(given, Mapping | pd.Series):
        return ",".join(f"{text_of(key)}={share}" for key, share in given.items()) or "0"
    return str(given)


def _fractions(given: Any) -> Any:
    """The same values, with a number in place of each text such as "5%"."""
    given = plain(given)
    if isinstance(given, Mapping):
        return {key: _fractions(share) for key, share in given.items()}
    if isinstance(given, pd.Series):
        return given.map(_fractions)
    if isinstance(given, list):
        return [_fractions(share) for share in given]
    if not isinstance(given, str):
        return given
    text = given.strip()
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise InputError(
            f"margin must be a share such as 0.05 or '5%', or a dict of shares, but is {given!r}"
        ) from None
