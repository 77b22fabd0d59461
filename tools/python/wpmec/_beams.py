"""The beams of WPT windows, to and from the rows that carry them."""
from __future__ import annotations

from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._numbers import refuse_masked
from ._windows import WptWindow

_TOLERANCE = 1e-7


def as_rows(beams: ArrayLike) -> NDArray[np.complex128]:
    refuse_masked("beams", beams, ValueError)
    if np.asarray(beams).dtype.kind not in "iufc":
        raise TypeError("beams must be an array of numbers")
    return np.array(beams, complex, ndmin=2)


def take_apart(
    windows: Sequence[Any], antennas: NDArray[Any]
) -> tuple[list[Any], list[Any]]:
    """Returns the windows without their beams, and a row for each weight."""
    rows: list[Any] = []
    lasting = [one for one in windows if len(one) < 3 or one[2] != 0]
    for place, window in enumerate(lasting):
        if len(window) == 5 and window[4] is not None:
            beams = _checked(as_rows(window[4]), window[0], antennas)
            beam, antenna = np.indices(beams.shape).reshape(2, -1).tolist()
            rows += zip(
                [place] * beams.size, beam, antenna,
                beams.real.ravel().tolist(), beams.imag.ravel().tolist())
    return [one[:4] if len(one) == 5 else one for one in windows], rows


def put_together(
    windows: list[Any], rows: Sequence[Any], antennas: NDArray[Any]
) -> list[Any]:
    for place in {row[0] for row in rows}:
        own = [row for row in rows if row[0] == place]
        window = WptWindow(int(windows[place][0]), *windows[place][1:])
        beams = np.zeros(
            (max(row[1] for row in own) + 1, antennas[window.ap]), complex)
        for _, beam, antenna, real, imaginary in own:
            beams[beam, antenna] = complex(real, imaginary)
        windows[place] = window._replace(beams=beams)
    return windows


def _checked(
    beams: NDArray[np.complex128], ap: Any, antennas: NDArray[Any]
) -> NDArray[np.complex128]:
    """The simulator refuses an access point that does not exist."""
    count = antennas[int(ap)] if ap in range(len(antennas)) else beams.shape[1]
    if beams.ndim == 2 and not beams[:, count:].any():
        beams = beams[:, :count]  # The vectors have the most antennas of any.
    if beams.shape[1:] != (count,) or not 1 <= len(beams) <= count:
        raise ValueError(
            f"the beams have the shape {beams.shape}; AP {int(ap)} takes 1 to "
            f"{count} rows, each with a weight for its {count} antennas")
    power = (np.abs(beams)**2).sum()
    if antennas.max() == 1 and not abs(power - 1) <= _TOLERANCE:
        raise ValueError(
            f"the squared lengths of the beams sum to {power}, and not to 1")
    return beams
