"""Makes the site's sidebar from the lists in index.md.

A page is thus listed once, in plain Markdown. Sphinx warns of any that is not.
"""
import re
from typing import Any

from pygments.lexers.special import TextLexer


def _add_sidebar(app: Any, page: str, source: list[str]) -> None:
    if page != "index":
        return
    for part in source[0].split("\n## ")[1:]:
        title = part.partition("\n")[0]
        pages = "\n".join(re.findall(r"\]\(([\w/-]+)\.md\)", part))
        source[0] += (
            f"\n```{{toctree}}\n:hidden:\n:caption: {title}\n\n{pages}\n```\n")


def setup(app: Any) -> None:
    app.connect("source-read", _add_sidebar)
    app.add_lexer("csv", TextLexer)
