"""How the package tells its user that something is wrong, or may be."""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

NAMES_SHOWN = 10
OWN_MODULES = ("kadapt.", "contextlib")


class InputError(ValueError):
    """The model, the set, an option or a file is wrong. The message says where and why."""

    __module__ = "kadapt"


class SolverError(RuntimeError):
    """The solver could not run, or failed, through no fault of the input."""

    __module__ = "kadapt"


def warn(message: str) -> None:
    """Python shows the user's own line, and shows a message once for each such line."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith(OWN_MODULES):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, UserWarning, stacklevel=level)


@contextmanager
def reading(what: str) -> Iterator[None]:
    """The user's objects run other libraries' code, which may fail in any way."""
    try:
        yield
    except (InputError, SolverError, Warning, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{what} cannot be read: {type(error).__name__}: {error}") from error


def quoted(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - NAMES_SHOWN} more" if distinct[NAMES_SHOWN:] else ""
    return ", ".join(f"'{name}'" for name in distinct[:NAMES_SHOWN]) + more
