"""Imported first, so that a missing NumPy gets one plain message."""
import sys

try:
    import numpy  # noqa: F401
except ModuleNotFoundError as error:
    if error.name != "numpy":
        raise
    raise ModuleNotFoundError(
        "wpmec needs NumPy; install it with: "
        f"{sys.executable} -m pip install numpy", name="numpy") from None
