"""Takes users' numbers as floats, and refuses those that this would change.

NumPy itself would drop an imaginary part, and read what a mask hides.
"""
from __future__ import annotations

from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

Refusal = Callable[[str], Exception]

_PLAIN = (float, int, np.integer)


def floats(
    name: str, value: Any, error: Refusal = ValueError
) -> NDArray[np.float64]:
    if type(value) is np.ndarray and value.dtype.kind == "f":
        return np.asarray(value, dtype=np.float64)
    refuse_masked(name, value, error)
    array = np.asarray(value)
    if array.dtype.kind == "O":
        array = np.asarray(array.tolist())
    if array.dtype.kind == "c":
        if array.imag.any():
            raise error(
                f"{name} has complex values; give real ones, such as "
                "abs(h)**2 for the power gain of a coefficient h")
        array = array.real
    return np.asarray(array, dtype=np.float64)


def gains_or_vectors(name: str, value: Any, error: Refusal) -> NDArray[Any]:
    """Keeps complex numbers where there are axes enough for vectors."""
    refuse_masked(name, value, error)
    array = np.asarray(value)
    if array.dtype.kind == "c" and array.ndim > 2:
        return np.asarray(array, dtype=np.complex128)
    return floats(name, array, error)


def number(name: str, value: Any) -> float:
    if isinstance(value, _PLAIN):
        return float(value)
    if value is None or np.size(value) != 1:
        raise TypeError(f"{name} must be one number, not {value!r}")
    return float(floats(name, value).item())


def refuse_masked(name: str, value: Any, error: Refusal) -> None:
    if _is_masked(value):
        raise error(
            f"{name} has masked values; say what they stand for, as with "
            ".filled(0)")


def _is_masked(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        if np.any(getattr(value, "mask", False)):
            return True
        return value.dtype.kind == "O" and any(map(_is_masked, value.flat))
    if isinstance(value, dict):
        value = list(value.values())
    return isinstance(value, (list, tuple)) and any(
        _is_masked(item) for item in value if type(item) is not float)
