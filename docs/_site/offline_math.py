"""Copies MathJax 2 into the site, so that formulas need no network."""
import os
import shutil
from pathlib import Path
from typing import Any

from sphinx.errors import ConfigError

_SOURCE = Path(os.getenv("WPMEC_MATHJAX", "/usr/share/javascript/mathjax"))

# Drawing formulas as SVG needs none of the fonts, which are most of its size.
_PARTS = (
    "MathJax.js", "config/TeX-AMS_SVG.js", "extensions", "jax/element",
    "jax/input/TeX", "jax/output/SVG/jax.js", "jax/output/SVG/autoload",
    "jax/output/SVG/fonts/TeX")


def _copy(app: Any) -> None:
    if not (_SOURCE / "MathJax.js").is_file():
        raise ConfigError(
            f"MathJax 2 is not in {_SOURCE}. Install libjs-mathjax, "
            "or set WPMEC_MATHJAX to the folder that holds MathJax.js.")
    for part in _PARTS:
        target = Path(app.outdir, "_static", "mathjax", part)
        target.parent.mkdir(parents=True, exist_ok=True)
        if (_SOURCE / part).is_dir():
            shutil.copytree(_SOURCE / part, target, dirs_exist_ok=True)
        else:
            shutil.copy(_SOURCE / part, target)


def setup(app: Any) -> None:
    app.connect("builder-inited", _copy)
