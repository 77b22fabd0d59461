"""Builds the manual's site. reference/manual.md gives the command."""
import sys
from pathlib import Path

DOCS = Path(__file__).parent
sys.path[:0] = [str(DOCS / "_site"), str(DOCS.parent / "tools" / "python")]

project = html_title = "Wpmec.Sim"
extensions = [
    "myst_parser", "sphinx.ext.autodoc", "sphinx.ext.mathjax",
    "csharp_api", "navigation", "offline_math",
]
exclude_patterns = ["_site"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes = False

autodoc_member_order = "bysource"
autodoc_default_options = {"members": True}
autodoc_typehints = "none"
autodoc_mock_imports = ["gymnasium"]

html_theme = "furo"
html_static_path = ["_site/static"]
html_css_files = ["manual.css"]
html_show_copyright = html_copy_source = False

mathjax_path = "mathjax/MathJax.js?config=TeX-AMS_SVG"
myst_update_mathjax = False
