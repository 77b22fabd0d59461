"""What a learner sees and says."""
from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import Any, Callable, Literal, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _actions, _assignment, _observations, _steering
from ._model import Decision, Floats, Network, Slot, changed
from ._numbers import floats, number
from ._placing import Placing

_STATE = ("backlog_bits", "battery_j", "uplink", "downlink")


@dataclass(frozen=True)
class Encoding:
    """Turns a slot into an observation, and an action into a decision.

    ``observation`` is "flat", one vector of logarithms, or "per_device", a
    row of numbers from 0 to 1 for each device. ``action`` is "full", shares
    of everything, or "assignment", which only says who uploads where. The
    rest is then solved, with the three weights of the scheduler "proposed".
    A channel's own observations and controls follow the usual numbers.
    With ``wake_on``, those events also call for an action, which is then for
    the rest of the slot, and an observation ends with now_s / slot_s.

    ``Encoding("task", "place")`` asks once for each task where it is to run.
    It works with ``decide`` and in the Gymnasium environment.
    """

    observation: Literal["flat", "per_device", "task"] = "flat"
    action: Literal["full", "assignment", "place"] = "full"
    V: float = 10_000
    queue_weight: float = 3e-7
    battery_weight: float = 1e10
    wake_on: Sequence[str] = ()

    def __post_init__(self) -> None:
        words = self.wake_on
        object.__setattr__(
            self, "wake_on", (words,) if isinstance(words, str) else (*words,))
        for name, known in (
            ("observation", ("flat", "per_device", "task")),
            ("action", ("full", "assignment", "place")),
        ):
            if getattr(self, name) not in known:
                raise ValueError(
                    f"{name} is {getattr(self, name)!r}; it must be "
                    f"{known[0]!r}, {known[1]!r} or {known[2]!r}")
        if (self.observation == "task") != (self.action == "place"):
            raise ValueError(
                "the observation 'task' and the action 'place' go together; "
                "write Encoding('task', 'place')")
        if self.action == "place" and self.wake_on:
            raise ValueError(
                "the action 'place' is asked for at each arrival; leave out "
                "wake_on")
        for name in ("V", "queue_weight", "battery_weight"):
            if not 0 <= number(name, getattr(self, name)) < np.inf:
                raise ValueError(f"{name} must be finite and at least 0")

    def decide(
        self, slot: Slot, policy: Callable[[NDArray[np.float32]], Any]
    ) -> Decision:
        """Returns the decision of a policy, which maps observation to action.

        Under "place", the policy is called once for each task without a place.
        """
        if self.action != "place":
            return self.decode(slot, policy(self.encode(slot)))
        placing = Placing(slot)
        while placing.unplaced:
            placing.choose(policy(placing.observe()))
        return placing.decision()

    def encode(self, slot: Slot) -> NDArray[np.float32]:
        """Returns the observation of a slot."""
        self._need_one_action_per_call("encode")
        seen = (
            _observations.flat(slot) if self.observation == "flat"
            else _observations.per_device(slot))
        if slot.observed:
            seen = _steering.with_observed(
                seen, slot, has_rows=self.observation == "per_device")
        return _observations.with_time(seen, slot) if self.wake_on else seen

    def decode(self, slot: Slot, action: ArrayLike) -> Decision:
        """Turns an action into a decision that keeps all the rules.

        At a wake, the running plan must have come from an action too.
        """
        self._need_one_action_per_call("decode")
        one_run = changed(slot, **{
            name: getattr(slot, name)[None] for name in _STATE})
        actions, controls = self._split(
            slot, self._checked(slot, action)[None])
        decision = (
            self._solve_rest(one_run, actions, slot.now_s, slot.plan)
            if slot.causes else self._solve(one_run, actions)).first()
        decision.wake_on += self.wake_on
        decision.controls = {key: one[0] for key, one in controls.items()}
        return decision

    def action_size(self, network: Network) -> int:
        """Returns how many numbers an action has."""
        if self.action == "place":
            return 1
        return _steering.size(network) + (
            _actions.full_size(network) if self.action == "full"
            else network.ap_count)

    def _need_one_action_per_call(self, user: str) -> None:
        if self.action == "place":
            raise ValueError(
                f"{user} has one action for a call, but 'place' has one for "
                "each task; use Encoding.decide, the Gymnasium environment, "
                "or make_vec with vectorization_mode='sync' or 'async'")

    def _checked(self, slot: Slot, actions: ArrayLike) -> Any:
        _actions.refuse_scheduled_speeds(slot.network)
        values = floats("the action", actions)
        shape = (*slot.battery_j.shape[:-1], self.action_size(slot.network))
        if values.shape != shape:
            raise ValueError(
                f"the action has the shape {values.shape}; it must be {shape}")
        return values

    def _split(
        self, slot: Slot, actions: Any
    ) -> tuple[Any, dict[str, Floats]]:
        """Returns the usual part of the actions, and the controls."""
        count = _steering.size(slot.network)
        if not count:
            return actions, {}
        own = actions[:, -count:]
        shares = (
            (np.minimum(np.fmax(own, -1), 1) + 1) / 2 if self.action == "full"
            else _steering.shares_of_choices(slot.network, own))
        return actions[:, :-count], _steering.controls(slot, shares)

    def _decode(self, slots: Slot, actions: Any) -> dict[str, Floats]:
        """The decisions of a batch, whose runs may be at different times."""
        actions, controls = self._split(slots, actions)
        decisions, now_s = self._solve(slots, actions), vars(slots)["now_s"]
        for run in itertools.compress(range(len(actions)), slots.causes):
            one_run = changed(slots, **{
                name: getattr(slots, name)[run, None] for name in _STATE})
            own = self._solve_rest(
                one_run, actions[run, None], now_s[run], slots.plan[run])
            for rows, row in zip(decisions, own):
                rows[run] = row[0]
        return decisions.by_field() | {
            f"controls.{key}": one for key, one in controls.items()}

    def _solve_rest(
        self, slot: Slot, actions: Any, now_s: float, plan: Decision
    ) -> _actions.Decisions:
        """Solves what is left after a wake, as if it were a short slot."""
        net = slot.network
        radio_s = net.radio_s - now_s - net.switch_s
        has_radio = radio_s > 1e-6 * net.slot_s

        # The plan spends on in the delay. It omits an upload that ends there.
        watts = net.cpu_energy_j(plan.cpu_hz) / net.compute_s
        for device, _, power_w, *_ in plan.uploads:
            watts[int(device)] += power_w + net.circuit_power_w[int(device)]
        if not has_radio:
            watts += net.max_offload_power_w + net.circuit_power_w
        spare_j = np.maximum(slot.battery_j - watts * net.decision_delay_s, 0)
        rest = changed(
            net, radio_s=max(radio_s, 1e-6 * net.slot_s),
            compute_s=net.compute_s - now_s)
        decisions = self._solve(
            changed(slot, network=rest, battery_j=spare_j), actions)
        decisions.wpt[..., -1] *= has_radio
        decisions.uploads[..., -1] *= has_radio
        return decisions

    def _solve(self, slots: Slot, actions: Any) -> _actions.Decisions:
        net = slots.network
        if self.action == "full":
            return _actions.from_shares(net, slots.battery_j, actions)
        missing_j = np.maximum(net.battery_capacity_j - slots.battery_j, 0)
        return _assignment.solve(
            slots, actions, self.V, self.queue_weight * slots.backlog_bits,
            self.battery_weight * missing_j)
