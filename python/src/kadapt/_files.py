"""The user's files. A failure is bad input, and never leaves half a file."""

import os
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _scratch
from ._errors import InputError

AnyPath = str | os.PathLike[str]

# Readers pass over hidden names, so none of them sees half of what is written.
HIDDEN = ".kadapt-"


def path_of(given: Any) -> Path:
    if not isinstance(given, str | os.PathLike) or "\0" in str(given):
        raise InputError(f"{given!r:.80} is not a path")
    return Path(given)


def read(path: AnyPath) -> bytes:
    try:
        return path_of(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def write(path: AnyPath, content: bytes) -> None:
    given = path_of(path)
    try:
        if given.exists() and not given.is_file():
            given.write_bytes(content)  # A pipe or a device must not be replaced by a file.
            return
        target = Path(os.path.realpath(given))
        with _scratch.folder(str(target.parent), HIDDEN) as scratch:
            partial = Path(scratch, "partial")
            _write_to_disk(partial, content)
            if target.exists():
                shutil.copymode(target, partial)
            partial.replace(target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}") from None


def write_folder(target: Path, files: Mapping[str, bytes]) -> None:
    """Any folder that was there stays, unless the new one takes its place whole."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with _scratch.folder(str(target.parent), HIDDEN, os.path.abspath(target)) as scratch:
        partial = Path(scratch, "partial")
        partial.mkdir()
        for name, content in files.items():
            _write_to_disk(partial / name, content)
        if target.exists():
            target.rename(Path(scratch, _scratch.REPLACED))
        partial.rename(target)


def _write_to_disk(path: Path, content: bytes) -> None:
    """Otherwise a crash soon after the renaming could leave an empty file under the new name."""
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def require_writable(path: AnyPath) -> None:
    """Before long work, whose time would otherwise be lost."""
    target = os.path.realpath(path_of(path))
    parent = os.path.dirname(target)
    if os.path.isdir(target) or not os.path.isdir(parent) or not os.access(parent, os.W_OK):
        raise InputError(f"{path} must be a file in a folder that can be written")
