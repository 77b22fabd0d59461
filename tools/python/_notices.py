"""Gathers the notices of every package that a published simulator holds."""
from __future__ import annotations

import json
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

_LICENCES = Path(__file__).parent / "licences"
_NOTICE_FILE = re.compile(r"licen[cs]e|notice|copying", re.IGNORECASE)

# What these packages' sources credit, and their metadata leaves out.
_INSIDE = {
    "PureHDF": [
        ("Copyright (c) 2009-2018 Francesc Alted", "BSD-3-Clause"),
        ("Copyright (c) 2019-present The Blosc Development Team",
         "BSD-3-Clause"),
    ],
    "SimSharp": [
        ('Copyright (c) 2013 Daniel "BlueRaja" Pflughoeft', "MIT"),
        ("Copyright (c) 2016 Bismur Studios Ltd., Ioannis Giagkiozis", "MIT"),
        ("Copyright 2014 Melissa O'Neill", "Apache-2.0"),
    ],
}


def write(published: Path, package_folders: list[Path], target: Path) -> None:
    """Writes README.txt, the licences' texts and each package's own files."""
    target.mkdir()
    lines = ["This wheel carries the following software of others."]
    for name, version in _packages(published):
        home = next(
            path for folder in package_folders
            if (path := folder / name.lower() / version.lower()).is_dir())
        spec = ElementTree.parse(home / f"{name.lower()}.nuspec")
        holder = spec.findtext(".//{*}copyright") or ""
        lines += [
            "", f"{name} {version}, by {spec.findtext('.//{*}authors')}"]
        files = {
            path for path in home.iterdir()
            if path.is_file() and _NOTICE_FILE.search(path.name)}
        licence = spec.find(".//{*}license")
        if licence is None or not licence.text:
            raise SystemExit(f"{name} names no licence; it cannot be shipped")
        credits = list(_INSIDE.get(name, []))
        if licence.get("type") == "file":
            files.add(home / licence.text.replace("\\", "/"))
            lines.append(f"  {holder}")
        else:
            credits.insert(0, (holder, licence.text))
        for holder, kind in credits:
            if not (_LICENCES / f"{kind}.txt").is_file():
                raise SystemExit(
                    f"{name} is licensed under {kind}; if a wheel may carry "
                    f"it, add the text as {_LICENCES / kind}.txt")
            shutil.copy(_LICENCES / f"{kind}.txt", target)
            lines.append(f"  {holder}: under {kind}.txt")
        for path in sorted(files):
            shutil.copyfile(path, target / f"{name}.{path.name}")
            lines.append(f"  See {name}.{path.name}")
    (target / "README.txt").write_text("\n".join(lines) + "\n", "utf-8")


def _packages(published: Path) -> list[tuple[str, str]]:
    """Those of the program, of its plugins, and the .NET runtime."""
    found = set()
    for path in published.rglob("*.deps.json"):
        for key, library in json.loads(path.read_bytes())["libraries"].items():
            if library["type"] in ("package", "runtimepack"):
                name, version = key.removeprefix("runtimepack.").split("/")
                found.add((name, version))
    return sorted(found)
