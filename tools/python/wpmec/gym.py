"""Gymnasium environments. They need the extra: pip install 'wpmec[gym]'."""
from __future__ import annotations

import operator
from typing import Any, Callable, Mapping, Sequence

import gymnasium
import numpy as np
from gymnasium.utils import seeding
from numpy.typing import ArrayLike, NDArray

from ._batch import Batch, energy_and_backlog
from ._encoding import Encoding
from ._errors import RunError
from ._model import Network
from ._numbers import number
from ._objects import Scenario
from ._observations import LOG_LIMIT
from ._placing import observation_size, place_count
from ._program import PathLike
from ._simulator import Simulator, Step
from ._steering import choices
from ._task_steps import TaskSteps

__all__ = ["WpmecEnv", "WpmecVectorEnv"]

_HAS_VECTORS = hasattr(gymnasium.vector, "AutoresetMode")  # from version 1.1


def _spaces(
    encoding: Encoding, network: Network, shape: tuple[int, ...]
) -> tuple[Any, Any]:
    spaces, size = gymnasium.spaces, encoding.action_size(network)
    low, high = (
        (-LOG_LIMIT, LOG_LIMIT) if encoding.observation == "flat" else (0, 1))
    return spaces.Box(low, high, shape, np.float32), (
        spaces.Box(-1, 1, (size,), np.float32) if encoding.action == "full"
        else spaces.Discrete(place_count(network))
        if encoding.action == "place"
        else spaces.MultiDiscrete(
            [network.device_count + 1] * network.ap_count + choices(network)))


def _run_seed(seed: int | None, random: np.random.Generator) -> int:
    """Gymnasium's seeds have no upper limit, and the simulator's have."""
    return int(random.integers(2**62)) if seed is None else int(seed) % 2**63


def _refuse_rendering(render_mode: str | None) -> None:
    if render_mode is not None:
        raise TypeError("nothing is rendered, so render_mode must be None")


def _step_limit(steps: int | None) -> float:
    if steps is None or steps == -1:  # Gymnasium's two words for no limit
        return np.inf
    if operator.index(steps) < 1:
        raise ValueError(
            f"max_episode_steps is {steps}; it must be at least 1")
    return steps


class WpmecEnv(gymnasium.Env):
    """An episode is a run, and every action is a feasible decision.

    A step is a call of the scheduler or, under the action "place", a task.
    """

    metadata: dict[str, Any] = {"render_modes": []}

    def __init__(
        self,
        scenario: Scenario = None,
        settings: Mapping[str, Any] | None = None,
        *,
        plugins: Sequence[PathLike] = (),
        reward: Callable[[Step], float] | None = None,
        encoding: Encoding = Encoding(),
        render_mode: str | None = None,
    ) -> None:
        _refuse_rendering(render_mode)
        self._simulator = Simulator(scenario, settings, plugins=plugins)
        self._reward, self._encoding = reward, encoding
        self._slot = self._simulator.reset()
        self._tasks: TaskSteps | None = None
        network = self._slot.network
        self.observation_space, self.action_space = _spaces(
            encoding, network,
            (observation_size(network),) if encoding.action == "place"
            else encoding.encode(self._slot).shape)

    def reset(
        self, *, seed: int | None = None, options: Any = None
    ) -> tuple[NDArray[np.float32], dict[str, Any]]:
        super().reset(seed=None if seed is None else int(seed))
        self._slot = self._simulator.reset(_run_seed(seed, self.np_random))
        if self._encoding.action == "place":
            self._tasks = TaskSteps(self._simulator, self._slot, self._reward)
            return self._tasks.observe()
        return self._encoding.encode(self._slot), {}

    def step(
        self, action: ArrayLike
    ) -> tuple[NDArray[np.float32], float, bool, bool, dict[str, Any]]:
        if self._encoding.action == "place":
            if self._tasks is None:
                raise RunError("no run is under way; call reset() first")
            result = self._tasks.step(action)
            self._tasks = None if result[3] else self._tasks
            return result
        step = self._simulator.step(self._encoding.decode(self._slot, action))
        self._slot = step.slot
        info: dict[str, Any] = {"energy_j": step.energy_j}
        if step.metrics is not None:
            info["metrics"] = step.metrics
        reward = (
            self._reward(step) if self._reward
            else energy_and_backlog(step.slot))
        observation = self._encoding.encode(step.slot)
        return observation, number("reward", reward), False, step.done, info

    def close(self) -> None:
        self._simulator.close()


class WpmecVectorEnv(gymnasium.vector.VectorEnv):
    """What ``num_envs`` of WpmecEnv would give, from one Batch."""

    def __init__(
        self,
        num_envs: int,
        scenario: Scenario = None,
        settings: Mapping[str, Any] | None = None,
        *,
        plugins: Sequence[PathLike] = (),
        reward: Callable[[Step], float] | None = None,
        encoding: Encoding = Encoding(),
        render_mode: str | None = None,
        max_episode_steps: int | None = None,
    ) -> None:
        _refuse_rendering(render_mode)
        if not _HAS_VECTORS:
            raise ImportError("the vector environment needs Gymnasium 1.1")
        if encoding.wake_on:
            raise ValueError(
                "with wake_on, episodes differ in their number of steps, but "
                "these runs are reset together; use wpmec.Batch, or make_vec "
                "with vectorization_mode='sync'")
        self._most_steps = _step_limit(max_episode_steps)
        vector = gymnasium.vector
        self.metadata = {
            "render_modes": [],
            "autoreset_mode": vector.AutoresetMode.NEXT_STEP}
        self._batch = Batch(
            num_envs, scenario, settings, plugins=plugins, encoding=encoding)
        self.num_envs, self._reward, self._is_over = num_envs, reward, False
        self._randoms = [seeding.np_random()[0] for _ in range(num_envs)]
        slot = self._batch.slot
        single = _spaces(
            encoding, slot.network, encoding.encode(slot).shape[1:])
        self.single_observation_space, self.single_action_space = single
        self.observation_space, self.action_space = (
            vector.utils.batch_space(space, num_envs) for space in single)

    def reset(
        self, *, seed: Any = None, options: Any = None
    ) -> tuple[NDArray[np.float32], dict[str, Any]]:
        if options and not np.all(options.get("reset_mask", True)):
            raise ValueError("the runs of a batch are reset together")
        seeds = list(seed) if np.ndim(seed) else [
            None if seed is None else int(seed) + k
            for k in range(self.num_envs)]
        if len(seeds) != self.num_envs:
            raise ValueError(f"{len(seeds)} seeds for {self.num_envs} runs")
        self._randoms = [
            random if one is None else seeding.np_random(int(one))[0]
            for one, random in zip(seeds, self._randoms)]
        self._is_over = False
        run_seeds = list(map(_run_seed, seeds, self._randoms))
        return self._batch.reset(run_seeds), {}

    def step(
        self, actions: ArrayLike
    ) -> tuple[NDArray[np.float32], Any, Any, Any, dict[str, Any]]:
        count = self.num_envs
        never = np.zeros(count, dtype=bool)
        if self._is_over:
            return self.reset()[0], np.zeros(count), never, never.copy(), {}
        observations, rewards, done, ends = self._batch.step(actions)
        self._is_over = done or self._batch.slot.index >= self._most_steps
        energy_j = np.array(self._batch.slot.previous_energy_j)
        info = {"energy_j": energy_j, "_energy_j": ~never}
        for run, metrics in enumerate(ends or ()):
            info = self._add_info(info, {"metrics": metrics}, run)
        if self._reward:
            rewards = np.array([
                number("reward", self._reward(Step(
                    self._batch.slot_of(run), float(energy_j[run]),
                    done, ends[run] if ends else None)))
                for run in range(count)])
        return observations, rewards, never, never | self._is_over, info

    def close_extras(self, **options: Any) -> None:
        self._batch.close()


gymnasium.register(
    "Wpmec-v1", entry_point="wpmec.gym:WpmecEnv",
    vector_entry_point="wpmec.gym:WpmecVectorEnv" if _HAS_VECTORS else None)
