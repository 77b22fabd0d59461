"""Appends the public C# types to reference/csharp-api.md.

The signatures come from PublicAPI.*.txt, which the build holds to the code,
and the text from the comments that the compiler gathers as XML.
"""
import re
import subprocess
from pathlib import Path
from typing import Any, Iterator
from xml.etree.ElementTree import Element, parse

from sphinx.errors import ExtensionError

_ROOT = Path(__file__).parents[2]
_PROJECTS = ("Wpmec.Sim.Abstractions", "Wpmec.Sim.Studies")
_ENTRY = re.compile(
    r"(?P<modifiers>(?:[a-z]+ )*)Wpmec\.Sim\.(?P<type>\w+)"
    r"(?:\.(?P<name>\w+)(?P<generic><\w+>)?"
    r"(?:\((?P<parameters>.*)\)|(?P<getter>\.get)| = \d+) -> (?P<result>.*))?")


def _comments(project: str) -> dict[tuple[str, int], Element]:
    """Each comment, by its member's name and number of parameters."""
    folder = _ROOT / "engine" / project
    xml = _ROOT / "artifacts" / "bin" / project / "debug" / f"{project}.xml"
    edited = max(file.stat().st_mtime for file in folder.rglob("*.cs"))
    if not xml.is_file() or xml.stat().st_mtime < edited:
        subprocess.run(["dotnet", "build", folder], check=True)
    comments = {}
    for member in parse(xml).iter("member"):
        name, _, parameters = member.attrib["name"][2:].partition("(")
        name = name.removeprefix("Wpmec.Sim.").partition("`")[0]
        comments[name, _count(parameters)] = member
    return comments


def _count(parameters: str) -> int:
    outer = re.sub(r"<[^>]*>|\{[^}]*\}|\([^)]*\)", "", parameters)
    return outer.count(",") + 1 if outer else 0


def _prose(element: Element) -> str:
    text = element.text or ""
    for child in element:
        target = child.get("cref", child.get("name", "")).partition("(")[0]
        code = child.text or re.sub(r"^\w:([\w.]+\.Sim\.)?", "", target)
        text += f"`{code}`{child.tail or ''}"
    return " ".join(text.split())


def _describe(comment: Element) -> str:
    sentences = []
    for part in comment:
        name = part.get("name", part.get("cref", "").rpartition(".")[2])
        sentences.append((f"`{name}`: " if name else "") + _prose(part))
    return "\\\n  ".join(sentences)


def _signature(entry: re.Match[str]) -> str:
    name = entry["name"] + (entry["generic"] or "")
    if entry["parameters"] is not None:
        result = "new" if name == entry["type"] else entry["result"]
        name = f"{result} {name}({entry['parameters']})"
    elif entry["getter"]:
        name = f"{entry['result']} {name}"
    static = "static " if "static" in entry["modifiers"] else ""
    return static + re.sub(r"\b(System|Wpmec)\.(\w+\.)*|!", "", name)


def _sections(project: str) -> Iterator[str]:
    comments = _comments(project)
    entries = [
        entry
        for file in (_ROOT / "engine" / project).glob("PublicAPI.*.txt")
        for line in file.read_text("utf-8").splitlines()
        if (entry := _ENTRY.fullmatch(line))]
    entries.sort(key=lambda one: (one["type"], one["name"] or "", one[0]))
    for entry in entries:
        owner, name = entry["type"], entry["name"]
        if name is None:
            summary = comments[owner, 0].findall("summary")[0]
            yield f"\n## {owner}\n\n{_prose(summary)}\n"
            continue
        member = f"{owner}.{'#ctor' if name == owner else name}"
        comment = comments.get((member, _count(entry["parameters"] or "")))
        # What the compiler makes for a record has no comment.
        if comment is not None and comment.find("inheritdoc") is None:
            yield f"- **`{_signature(entry)}`**\\\n  {_describe(comment)}"
    if not entries:
        raise ExtensionError(f"{project} lists no public type")


def _append(app: Any, page: str, source: list[str]) -> None:
    if page == "reference/csharp-api":
        for project in _PROJECTS:
            source[0] += "\n".join(_sections(project)) + "\n"


def setup(app: Any) -> None:
    app.connect("source-read", _append)
