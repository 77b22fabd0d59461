"""Steps a second on the default scenario, with observations and actions."""
import os
import statistics
import time
from typing import Any

import numpy as np
import wpmec

IS_DRY = os.environ.get("WPMEC_BENCHMARK_DRY") == "1"
SLOTS, EPISODES = (5, 2) if IS_DRY else (1000, 6)


def random_actions(encoding: wpmec.Encoding, count: int, size: int) -> Any:
    rng, shape = np.random.default_rng(0), (100, count, size)
    if encoding.action == "full":
        return rng.uniform(-1, 1, shape)
    return np.floor(rng.uniform(0, 31, shape))


def report(name: str, steps: int, starts: list[float]) -> None:
    """The first episode warms up. Each includes its reset and its metrics."""
    rates = steps / np.diff(starts)[1:]
    print(
        f"{name}: {statistics.median(rates):,.0f} steps a second "
        f"({rates.min():,.0f} to {rates.max():,.0f})")


def in_a_batch(count: int, encoding: wpmec.Encoding) -> None:
    with wpmec.Batch(count, {"slots": SLOTS}, encoding=encoding) as batch:
        actions = random_actions(encoding, count, batch.action_size)
        starts = [time.perf_counter()]
        for episode in range(EPISODES):
            batch.reset(seed=episode * count)
            for slot in range(SLOTS):
                batch.step(actions[slot % len(actions)])
            starts.append(time.perf_counter())
    name = f"Batch({count}), {encoding.observation}, {encoding.action}"
    report(name, count * SLOTS, starts)


def alone(encoding: wpmec.Encoding) -> None:
    """What Wpmec-v1 does, without needing Gymnasium."""
    with wpmec.Simulator({"slots": SLOTS}) as simulator:
        size = encoding.action_size(simulator.reset().network)
        actions = random_actions(encoding, 1, size)
        starts = [time.perf_counter()]
        for episode in range(EPISODES):
            slot = simulator.reset(episode)
            for index in range(SLOTS):
                encoding.encode(slot)
                action = actions[index % len(actions), 0]
                slot = simulator.step(encoding.decode(slot, action)).slot
            starts.append(time.perf_counter())
    report("Simulator, flat, full", SLOTS, starts)


if __name__ == "__main__":
    alone(wpmec.Encoding())
    in_a_batch(64, wpmec.Encoding())
    in_a_batch(64, wpmec.Encoding("per_device", "assignment"))
