"""Temporary folders that go away however Python ends.

A killed process cleans up nothing, so each folder has a watcher. That is this file, run as a
script in a session of its own. It waits for the end of its standard input, which comes when the
owner dies. It must therefore import nothing from the package.
"""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

REPLACED = "replaced"
"""In a scratch folder, the name of what has been moved aside for something new."""

# Java outlives a killed Python by a moment, in which it may still write into the folder.
SWEEPS, SECONDS_BETWEEN_SWEEPS = 25, 0.2


@contextmanager
def folder(parent: str, prefix: str, target: str = "") -> Iterator[str]:
    """A new private folder. If `target` is missing at the end, it gets back what was REPLACED."""
    path = os.path.join(os.path.abspath(parent), prefix + os.urandom(8).hex())
    with _watcher(path, target):
        os.mkdir(path, 0o700)
        try:
            yield path
        finally:
            _clear(path, target)


@contextmanager
def _watcher(path: str, target: str) -> Iterator[None]:
    watcher = None
    # The executable of a frozen program is that program, and not an interpreter.
    if sys.executable and not getattr(sys, "frozen", False):
        with suppress(OSError):
            watcher = subprocess.Popen(
                [sys.executable, "-I", "-S", __file__, path, target],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
    try:
        yield
    finally:
        if watcher is not None:
            with watcher:
                watcher.kill()


def _clear(path: str, target: str) -> None:
    replaced = os.path.join(path, REPLACED)
    if target and os.path.lexists(replaced) and not os.path.lexists(target):
        os.rename(replaced, target)
    shutil.rmtree(path, ignore_errors=True)


if __name__ == "__main__":
    sys.stdin.buffer.read()
    for _ in range(SWEEPS):
        _clear(*sys.argv[1:])
        time.sleep(SECONDS_BETWEEN_SWEEPS)
