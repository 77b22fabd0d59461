"""A Gymnasium environment. It needs the extra: pip install 'wpmec[gym]'."""
from __future__ import annotations

from typing import Any, Callable, Mapping, Sequence

import gymnasium
import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _actions
from ._program import PathLike
from ._simulator import Simulator, Step

__all__ = ["WpmecEnv"]


def _energy_and_backlog(step: Step) -> float:
    """Millijoules spent, plus one for every 10 kb that waits at a device."""
    return -(step.energy_j * 1e3 + float(step.slot.backlog_bits.sum()) / 1e4)


class WpmecEnv(gymnasium.Env):
    """An episode is a run, and every action is a feasible decision."""

    metadata: dict[str, Any] = {"render_modes": []}

    def __init__(
        self,
        scenario: PathLike | None = None,
        settings: Mapping[str, Any] | None = None,
        *,
        plugins: Sequence[PathLike] = (),
        reward: Callable[[Step], float] = _energy_and_backlog,
    ) -> None:
        self._simulator = Simulator(scenario, settings, plugins=plugins)
        self._reward = reward
        self._slot = self._simulator.reset()
        limit = _actions.OBSERVATION_LIMIT
        self.observation_space = gymnasium.spaces.Box(
            -limit, limit, _actions.observe(self._slot).shape, np.float32)
        self.action_space = gymnasium.spaces.Box(
            -1, 1, (_actions.action_size(self._slot.network),), np.float32)

    def reset(
        self, *, seed: int | None = None, options: Any = None
    ) -> tuple[NDArray[np.float32], dict[str, Any]]:
        super().reset(seed=seed)
        if seed is None:
            seed = int(self.np_random.integers(2**62))
        self._slot = self._simulator.reset(seed)
        return _actions.observe(self._slot), {}

    def step(
        self, action: ArrayLike
    ) -> tuple[NDArray[np.float32], float, bool, bool, dict[str, Any]]:
        step = self._simulator.step(_actions.to_decision(self._slot, action))
        self._slot = step.slot
        info: dict[str, Any] = {"energy_j": step.energy_j}
        if step.metrics is not None:
            info["metrics"] = step.metrics
        observation = _actions.observe(step.slot)
        return observation, float(self._reward(step)), False, step.done, info

    def close(self) -> None:
        self._simulator.close()


gymnasium.register("Wpmec-v1", entry_point="wpmec.gym:WpmecEnv")
