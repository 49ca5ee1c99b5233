"""Runs the solver as a child process."""

import contextlib
import os
import queue
import re
import subprocess
import sys
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from . import _files, _java
from ._errors import InputError

PREFIX = "kadapt: "
DONE, BAD_INPUT, NOT_ROBUST = 0, 2, 3
LOG_LINES_SHOWN = 20
USAGE_HINT = "--help' for usage."
ABOUT_A_TABLE = re.compile(r"(days|scenarios)\.csv has ")
"""Describes a file that the package wrote, and the user never saw."""


@dataclass(frozen=True)
class Exit:
    code: int
    output: str
    log: list[str]
    interrupted: bool

    @property
    def printed_json(self) -> bool:
        return _is_whole_json(self.output)

    @property
    def failed(self) -> bool:
        return self.code not in (DONE, NOT_ROBUST)

    @property
    def cause(self) -> str:
        """The last message and any lines after it, or else the end of the log."""
        starts = [i for i, line in enumerate(self.log) if line.startswith(PREFIX)]
        lines = self.log[starts[-1] :] if starts else self.log[-LOG_LINES_SHOWN:]
        said = "\n".join(line for line in lines if not line.endswith(USAGE_HINT))
        return said.removeprefix(PREFIX) or f"Java ended with the code {self.code}"

    @property
    def messages(self) -> list[str]:
        """What the solver said, as opposed to its progress."""
        return [line.removeprefix(PREFIX) for line in self.log if line.startswith(PREFIX)]


def run(arguments: list[str], folder: Path, *, stoppable: bool) -> Exit:
    """Runs a command in a folder. The first Ctrl-C asks a `stoppable` one for what it has.

    The child has a session of its own, so that a terminal's Ctrl-C reaches only Python, as a
    notebook's does. It watches this process, and ends if Python is killed.
    """
    for word in arguments:
        if "\0" in word:
            raise InputError(f"{word!r} holds a null character")
    command, environment = _java.command("Child", [str(os.getpid()), *arguments])
    _bring_gurobi_files(environment, folder)
    with tempfile.TemporaryFile() as output:
        child = subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert child.stdin is not None
        try:
            log, interrupted = _follow(child, stoppable)
            child.wait()
        except KeyboardInterrupt:
            # A second Ctrl-C may come while the page is drawn, with the plan already printed.
            if not stoppable or not _is_whole_json(_content(output)):
                raise
            log, interrupted = [], True
        finally:
            child.kill()
            child.wait()
            child.stdin.close()
        return Exit(child.returncode, _content(output), log, interrupted)


def _bring_gurobi_files(environment: dict[str, str], folder: Path) -> None:
    """Gurobi looks for these from its working directory, and the child's is not the user's."""
    licence = environment.get("GRB_LICENSE_FILE")
    if os.path.isfile(licence or "gurobi.lic"):
        environment["GRB_LICENSE_FILE"] = os.path.abspath(licence or "gurobi.lic")
    if os.path.isfile("gurobi.env"):
        (folder / "gurobi.env").write_bytes(_files.read("gurobi.env"))


def _content(output: IO[bytes]) -> str:
    output.seek(0)
    return output.read().decode(errors="replace")


def _is_whole_json(text: str) -> bool:
    return text.endswith(("\n}\n", "\n]\n"))


def _follow(child: subprocess.Popen[bytes], stoppable: bool) -> tuple[list[str], bool]:
    """Reads the log to its end. This thread prints it, so that a notebook shows it in the cell."""
    assert child.stdin is not None
    lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
    reader = threading.Thread(target=_read, args=(child.stderr, lines), daemon=True)
    reader.start()
    log: list[str] = []
    interrupted = False
    while True:
        try:
            # Windows delivers no Ctrl-C to a wait without an end.
            line = lines.get(timeout=0.2)
            if line is None:
                return log, interrupted
            log.append(line)
            # Messages reach the user as notes, or as an exception.
            if not (
                line.startswith(PREFIX) or line.endswith(USAGE_HINT) or ABOUT_A_TABLE.match(line)
            ):
                print(line, file=sys.stderr, flush=True)
        except queue.Empty:
            if not reader.is_alive() and lines.empty():
                return log, interrupted
        except KeyboardInterrupt:
            if interrupted or not stoppable:
                raise
            interrupted = True
            with contextlib.suppress(OSError):  # The child may have just ended.
                os.write(child.stdin.fileno(), b"\n")


def _read(stream: IO[bytes], lines: queue.SimpleQueue[str | None]) -> None:
    with stream:
        for line in stream:
            lines.put(line.decode(errors="replace").rstrip())
    lines.put(None)
