"""Puts the Java core into the built package, building it first where needed."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

JAR = "panelbreaks.jar"
SPARK_JAR = "panelbreaks-spark.jar"
# The bundled libraries' terms, which the wheel also has where they can be read without the jar.
TERMS = ("THIRD-PARTY.txt", "LICENSE", "NOTICE")


class JarHook(BuildHookInterface):  # type: ignore[type-arg]
    """Bundles the jars in wheels and source archives. An editable install uses the checkout's."""

    _unpacked: tempfile.TemporaryDirectory[str] | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root = Path(self.root)
        folder = "panelbreaks" if self.target_name == "wheel" else "src/panelbreaks"
        jar = find_or_build(root)
        build_data["force_include"][str(jar)] = f"{folder}/{JAR}"
        if jar.with_name(SPARK_JAR).is_file():
            build_data["force_include"][str(jar.with_name(SPARK_JAR))] = f"{folder}/{SPARK_JAR}"
        if self.target_name == "wheel":
            self._unpacked = tempfile.TemporaryDirectory()
            with zipfile.ZipFile(jar) as contents:
                for name in TERMS:
                    path = contents.extract(f"META-INF/{name}", self._unpacked.name)
                    build_data["force_include"][path] = f"{folder}/licences/{name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._unpacked is not None:
            self._unpacked.cleanup()


def find_or_build(root: Path) -> Path:
    """The jar that PANELBREAKS_JAR names, or a source archive's own, or a new one from Maven."""
    if named := os.environ.get("PANELBREAKS_JAR"):
        if not Path(named).is_file():
            raise RuntimeError(f"PANELBREAKS_JAR names {named}, which does not exist.")
        return Path(named).resolve()
    bundled = root / "src" / "panelbreaks" / JAR
    if bundled.is_file():
        return bundled
    core = root.parent / "java-core"
    if not (core / "pom.xml").is_file():
        raise RuntimeError(
            "The Java core's sources are not beside python-package. Install from a whole "
            "checkout, from git with #subdirectory=python-package, or from a wheel."
        )
    maven = shutil.which("mvn")
    if maven is None:
        raise RuntimeError(
            "Building panelbreaks from source needs Maven and a JDK of version 17 or later, and "
            "`mvn` is not on the PATH. Install them, or install a wheel, which needs neither."
        )
    command = [maven, "-B", "-q", "-Dmaven.test.skip=true", "package"]
    subprocess.run(command, cwd=root.parent, check=True)
    return core / "target" / JAR
