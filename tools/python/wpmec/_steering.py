"""A channel's own controls and observations, as a learner's numbers."""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._layout import Field
from ._model import Floats, Network, Slot
from ._observations import LOG_LIMIT

# Odd, so that the middle of the range is among them.
_USUAL_LEVELS = 9


def controls_of(network: Network) -> list[Field]:
    controls: list[Field] = vars(network).get("_controls", [])
    return controls


def size(network: Network) -> int:
    return sum(field.size for field in controls_of(network))


def choices(network: Network) -> list[int]:
    """For each value of a control, among how many a discrete action picks."""
    return [
        field.levels or _USUAL_LEVELS
        for field in controls_of(network) for _ in range(field.size)]


def shares_of_choices(network: Network, chosen: Floats) -> Floats:
    counts = np.array(choices(network))
    if not ((chosen % 1 == 0) & (chosen >= 0) & (chosen < counts)).all():
        raise ValueError(
            "after the access points, an assignment holds a whole number for "
            "each value of a control: " + ", ".join(
                f"0 to {(field.levels or _USUAL_LEVELS) - 1} for {field.key}"
                for field in controls_of(network)))
    shares: Floats = chosen / (counts - 1)
    return shares


def controls(slot: Slot, shares: Floats) -> dict[str, Floats]:
    """Allowed controls from shares of their ranges, with a row for each run.

    The slot is that of a batch, or of the only run.
    """
    given, start = {}, 0
    for field in controls_of(slot.network):
        own = shares[:, start:start + field.size].reshape(-1, *field.shape)
        start += field.size
        if field.levels:
            last = field.levels - 1
            own = np.minimum(np.floor(own * field.levels), last) / last
        values = field.min + own * (field.max - field.min)
        given[field.key] = (
            _kept_inside(slot, values, slot.observed[field.moves], field.max)
            if field.moves else values)
    return given


def _kept_inside(
    slot: Slot, velocity: Floats, position: Floats, most_speed: float
) -> Floats:
    net = vars(slot.network)
    now_s = np.reshape(slot.now_s, (-1, 1, 1))
    left_s = np.maximum(net["slot_s"] - now_s - net["decision_delay_s"], 1e-30)
    speed = np.linalg.norm(velocity, axis=-1, keepdims=True)
    velocity = velocity * np.minimum(1, most_speed / np.maximum(speed, 1e-300))

    # After a wake, it flies on through the delay at a velocity that is not
    # observed.
    is_woken = np.array(
        [bool(one) for one in slot.causes] if slot.battery_j.ndim > 1
        else [bool(slot.causes)])[:, None, None]
    margin = is_woken * most_speed * net["decision_delay_s"]
    corner = np.array([net["area_width_m"], net["area_height_m"]])
    kept: Floats = np.clip(
        velocity, np.minimum((margin - position) / left_s, 0),
        np.maximum((corner - margin - position) / left_s, 0))
    end, slack = position + kept * left_s, 1e-9 * corner.max()
    is_inside = (end >= -slack) & (end <= corner + slack)
    kept *= is_inside.all(axis=-1, keepdims=True)
    return kept


def with_observed(
    seen: NDArray[np.float32], slot: Slot, has_rows: bool
) -> NDArray[np.float32]:
    """Adds the observations. A device's row gets its own and all shared."""
    runs, parts = slot.battery_j.shape[:-1], [seen]
    for field in vars(slot.network).get("_observations", ()):
        values = _from_0_to_1(field, slot.observed[field.key])
        if has_rows and "device" in field.axes:
            axis = len(runs) + field.axes.index("device")
            values = np.moveaxis(values, axis, len(runs))
            parts.append(values.reshape(*seen.shape[:-1], -1))
        else:
            values = values.reshape(*runs, *[1] * has_rows, -1)
            parts.append(np.broadcast_to(
                values, (*seen.shape[:-1], values.shape[-1])))
    return np.concatenate(parts, axis=-1, dtype=np.float32)


def _from_0_to_1(field: Field, values: Any) -> Any:
    """A complex value gives its level and its angle's cosine and sine."""
    if not field.is_complex:
        width = (field.max - field.min) or 1.0
        return np.clip((np.asarray(values) - field.min) / width, 0, 1)
    power = np.clip(np.abs(values)**2, 10**-LOG_LIMIT, 1)
    angle = np.angle(values)
    return np.stack([
        1 + np.log10(power) / LOG_LIMIT,
        (1 + np.cos(angle)) / 2, (1 + np.sin(angle)) / 2], axis=-1)
