"""The user's files. A failure is bad input, and never leaves half a file."""

import os
import uuid
from pathlib import Path

from ._errors import InputError

AnyPath = str | os.PathLike[str]


def read(path: AnyPath) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def hidden_beside(path: Path) -> Path:
    return path.parent / f".{uuid.uuid4().hex}.partial"


def write(path: AnyPath, content: bytes) -> None:
    target = Path(path).resolve()
    partial = hidden_beside(target)
    try:
        try:
            partial.write_bytes(content)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}") from None


def require_writable(path: AnyPath) -> None:
    """Before long work, whose time would otherwise be lost."""
    target = Path(path).resolve()
    if target.is_dir() or not target.parent.is_dir() or not os.access(target.parent, os.W_OK):
        raise InputError(f"{path} must be a file in a folder that can be written")
