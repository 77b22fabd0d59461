"""Builds wheels that carry the simulator, for any system from any system."""
from __future__ import annotations

import argparse
import json
import os
import platform
import shutil
import stat
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import _notices

HERE = Path(__file__).resolve().parent

# The oldest systems are those of .NET 10.
TAGS = {
    "linux-x64": "manylinux_2_27_x86_64",
    "linux-arm64": "manylinux_2_27_aarch64",
    "win-x64": "win_amd64",
    "win-arm64": "win_arm64",
    "osx-x64": "macosx_12_0_x86_64",
    "osx-arm64": "macosx_12_0_arm64",
}

_PROGRAMS = ("wpmec/_bin/wpmec", "wpmec/_bin/createdump")
_UNIX = 3


def target() -> str:
    """The system to build for: that of WPMEC_RUNTIME, or this Python's."""
    system = {"win32": "win", "darwin": "osx"}.get(sys.platform, sys.platform)
    machine = platform.machine().lower()
    if system == "win":  # An x64 Python on an ARM machine needs an x64 wheel.
        machine = "arm64" if "ARM64" in sys.version else "amd64"
    processor = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64"}
    own = f"{system}-{processor.get(machine, machine)}"
    runtime = os.environ.get("WPMEC_RUNTIME") or own
    if runtime not in TAGS:
        raise SystemExit(
            f"no wheel can be built for {runtime}; only for {', '.join(TAGS)}")
    return runtime


def publish(package: Path) -> None:
    """Puts the simulator and its notices into the package that is built."""
    project = HERE.parent / "Wpmec.Cli"
    if not project.is_dir() or not shutil.which("dotnet"):
        raise SystemExit(
            "Building wpmec needs its whole repository and the .NET 10 SDK "
            "(https://dotnet.microsoft.com/download). A built wheel needs "
            "neither.")
    # Apart from artifacts/, so that a developer's own build is left alone.
    with tempfile.TemporaryDirectory() as work:
        subprocess.run([
            "dotnet", "publish", str(project), "--configuration", "Release",
            "--runtime", target(), "--self-contained",
            "--output", str(package / "_bin"), "--artifacts-path", work,
            "-nodeReuse:false", "-p:PublishReadyToRun=true",
            "-p:RunAnalyzers=false", "-p:PublishDocumentationFile=false",
            "-p:PublishReferencesDocumentationFiles=false",
        ], cwd=project, check=True)
        assets = Path(work, "obj", project.name, "project.assets.json")
        folders = json.loads(assets.read_bytes())["packageFolders"]
    _notices.write(
        package / "_bin", list(map(Path, folders)), package / "notices")


def restore_run_bits(wheel: Path) -> None:
    """Windows has no run bit, so a wheel built there for Unix lacks it."""
    mended = wheel.with_suffix(".partial")
    with zipfile.ZipFile(wheel) as source:
        if all(
            entry.external_attr >> 16 & stat.S_IXUSR
            for entry in source.infolist() if entry.filename in _PROGRAMS
        ):
            return
        with zipfile.ZipFile(mended, "w") as sink:
            for entry in source.infolist():
                content = source.read(entry)
                if entry.filename in _PROGRAMS:
                    entry.create_system = _UNIX
                    entry.external_attr = (stat.S_IFREG | 0o755) << 16
                sink.writestr(entry, content)
    mended.replace(wheel)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "runtimes", nargs="*", metavar="SYSTEM",
        help=f"any of {', '.join(TAGS)}; by default all")
    parser.add_argument("--out", default="packages", metavar="DIR")
    arguments = parser.parse_args()
    for runtime in set(arguments.runtimes) - set(TAGS):
        parser.error(f"{runtime} is none of {', '.join(TAGS)}")
    for runtime in arguments.runtimes or TAGS:
        words = ["-m", "pip", "wheel", "--no-deps", "-w", arguments.out]
        if subprocess.call(
            [sys.executable, *words, str(HERE)],
            env={**os.environ, "WPMEC_RUNTIME": runtime},
        ):
            raise SystemExit(f"the wheel for {runtime} was not built")
        for wheel in Path(arguments.out).glob(f"wpmec-*-{TAGS[runtime]}.whl"):
            restore_run_bits(wheel)


if __name__ == "__main__":
    main()
