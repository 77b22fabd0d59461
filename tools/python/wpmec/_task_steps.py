"""Steps a simulator from one task's choice of place to the next."""
from __future__ import annotations

from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

from ._model import Slot
from ._numbers import number
from ._placing import Placing, observation_size
from ._simulator import Simulator, Step


class WaitingCost:
    """Charges as the default reward does, wherever a task is, and by the time.

    The backlog alone would make a full server look free.
    """

    def __init__(self) -> None:
        # For each open task: its bits, and the slot up to which it has paid.
        self._open: dict[int, tuple[float, float]] = {}

    def reward(self, step: Step) -> float:
        slot, slot_s = step.slot, step.slot.network.slot_s
        now, bit_slots = slot.index + slot.now_s / slot_s, 0.0
        for ended in slot.ended_tasks:
            _, paid = self._open.pop(ended.id, (0, ended.arrival_s / slot_s))
            slots = max(ended.end_s / slot_s - paid, 0) + 1000 * ended.dropped
            bit_slots += ended.bits * slots
        for task in (task for own in slot.tasks for task in own):
            self._open.setdefault(
                task.id, (task.size_bits, now - task.age_s / slot_s))
        for id, (bits, paid) in self._open.items():
            bit_slots += bits * (now - paid)
            self._open[id] = bits, now
        return -(step.energy_j * 1e3 + bit_slots / 1e4)


class TaskSteps:
    """One episode. A step takes no time if another task awaits its place."""

    def __init__(
        self, simulator: Simulator, slot: Slot,
        reward: Callable[[Step], float] | None,
    ) -> None:
        self._simulator, self._size = simulator, observation_size(slot.network)
        self._reward_of = reward or WaitingCost().reward
        self._placing = Placing(slot)
        self._metrics: dict[str, Any] | None = None

        # What has happened since the last step. The first gets the start too.
        self._reward, self._energy_j = 0.0, 0.0
        self._ended: list[Any] = []
        self._run_to_next_task()

    def observe(self) -> tuple[NDArray[np.float32], dict[str, Any]]:
        if self._metrics is not None:
            return np.zeros(self._size, np.float32), {}
        return self._placing.observe(), {"task": self._placing.unplaced[0].id}

    def step(
        self, action: Any
    ) -> tuple[NDArray[np.float32], float, bool, bool, dict[str, Any]]:
        if self._metrics is None:
            self._placing.choose(action)
            self._run_to_next_task()
        observation, info = self.observe()
        info.update(energy_j=self._energy_j, ended_tasks=self._ended)
        if self._metrics is not None:
            info["metrics"] = self._metrics
        reward = self._reward
        self._reward, self._energy_j, self._ended = 0.0, 0.0, []
        return observation, reward, False, self._metrics is not None, info

    def _run_to_next_task(self) -> None:
        while self._metrics is None and not self._placing.unplaced:
            step = self._simulator.step(self._placing.decision())
            self._reward += number("reward", self._reward_of(step))
            self._energy_j += step.energy_j
            self._ended += step.slot.ended_tasks
            self._placing, self._metrics = Placing(step.slot), step.metrics
