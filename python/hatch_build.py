"""Puts the solver's jars for one platform into the wheel."""

import os
import platform
import shutil
import subprocess
import tarfile
from pathlib import Path, PurePosixPath
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# From OR-Tools' name for a platform to the wheel's.
TAGS = {
    "linux-x86-64": "manylinux_2_28_x86_64",
    "linux-aarch64": "manylinux_2_28_aarch64",
    "darwin-x86-64": "macosx_11_0_x86_64",
    "darwin-aarch64": "macosx_11_0_arm64",
    "win32-x86-64": "win_amd64",
}


def this_platform() -> str:
    system, machine = platform.system().lower(), platform.machine().lower()
    spelt = {"windows": "win32", "amd64": "x86-64", "x86_64": "x86-64", "arm64": "aarch64"}
    return f"{spelt.get(system, system)}-{spelt.get(machine, machine)}"


def build_archive(repository: Path, target: str) -> None:
    maven = shutil.which("mvn")
    if maven is None:
        raise RuntimeError(
            "Building kadapt needs JDK 17 or later and Maven. A wheel needs neither."
        )
    options = ["-Dquick", "-Dmaven.test.skip", "-DskipPackaging", f"-Dsolver.platform={target}"]
    command = [maven, "--batch-mode", "--quiet", *options, "-Psolver-archive", "package"]
    subprocess.run(command, cwd=repository, check=True)
    # These classes skipped the linters. Without its records, the next build compiles them again.
    for records in repository.glob("*/target/maven-status/maven-compiler-plugin/compile"):
        shutil.rmtree(records)


def unpack(archive: Path, jars: Path) -> None:
    shutil.rmtree(jars, ignore_errors=True)
    jars.mkdir()
    with tarfile.open(archive) as tar:
        for member in tar:
            name = PurePosixPath(member.name).name
            content = tar.extractfile(member)
            if content and (name.endswith(".jar") or name == "THIRD-PARTY.txt"):
                (jars / name).write_bytes(content.read())


class SolverHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        target = os.environ.get("KADAPT_PLATFORM") or this_platform()
        if target not in TAGS:
            raise RuntimeError(f"kadapt has no solvers for {target}, only for {', '.join(TAGS)}.")
        name = f"kadapt-solver-{self.metadata.version}-{target}.tar.gz"
        repository = Path(self.root).parent
        if not os.environ.get("KADAPT_SKIP_MAVEN"):
            build_archive(repository, target)
        unpack(repository / "spark-jobs/target" / name, Path(self.root, "src/kadapt/jars"))
        build_data.update(pure_python=False, tag=f"py3-none-{TAGS[target]}")
