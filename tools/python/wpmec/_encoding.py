"""What a learner sees and says."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _actions, _assignment, _observations
from ._model import Decision, Network, Slot, changed
from ._numbers import floats, number


@dataclass(frozen=True)
class Encoding:
    """Turns a slot into an observation, and an action into a decision.

    ``observation`` is "flat", one vector of logarithms, or "per_device", a
    row of numbers from 0 to 1 for each device. ``action`` is "full", shares
    of everything, or "assignment", which only says who uploads where. The
    rest is then solved, with the three weights of the scheduler "proposed".
    """

    observation: Literal["flat", "per_device"] = "flat"
    action: Literal["full", "assignment"] = "full"
    V: float = 10_000
    queue_weight: float = 3e-7
    battery_weight: float = 1e10

    def __post_init__(self) -> None:
        for name, known in (
            ("observation", ("flat", "per_device")),
            ("action", ("full", "assignment")),
        ):
            if getattr(self, name) not in known:
                raise ValueError(
                    f"{name} is {getattr(self, name)!r}; it must be "
                    f"{known[0]!r} or {known[1]!r}")
        for name in ("V", "queue_weight", "battery_weight"):
            if not 0 <= number(name, getattr(self, name)) < np.inf:
                raise ValueError(f"{name} must be finite and at least 0")

    def encode(self, slot: Slot) -> NDArray[np.float32]:
        """Returns the observation of a slot."""
        if self.observation == "flat":
            return _observations.flat(slot)
        return _observations.per_device(slot)

    def decode(self, slot: Slot, action: ArrayLike) -> Decision:
        """Turns an action into a decision that keeps all the rules."""
        one_run = changed(slot, **{
            name: getattr(slot, name)[None]
            for name in ("backlog_bits", "battery_j", "uplink", "downlink")})
        return self._decode(one_run, self._checked(slot, action)[None]).first()

    def action_size(self, network: Network) -> int:
        """Returns how many numbers an action has."""
        if self.action == "full":
            return _actions.full_size(network)
        return network.ap_count

    def _checked(self, slot: Slot, actions: ArrayLike) -> Any:
        values = floats("the action", actions)
        shape = (*slot.battery_j.shape[:-1], self.action_size(slot.network))
        if values.shape != shape:
            raise ValueError(
                f"the action has the shape {values.shape}; it must be {shape}")
        return values

    def _decode(self, slots: Slot, actions: Any) -> _actions.Decisions:
        net = slots.network
        if self.action == "full":
            return _actions.from_shares(net, slots.battery_j, actions)
        missing_j = np.maximum(net.battery_capacity_j - slots.battery_j, 0)
        return _assignment.solve(
            slots, actions, self.V, self.queue_weight * slots.backlog_bits,
            self.battery_weight * missing_j)
