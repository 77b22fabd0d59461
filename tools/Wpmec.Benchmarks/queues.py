"""Thirty M/D/1 queues in SimPy. Prints tasks, seconds and the mean delay."""
import random
import sys
import time
from typing import Any, Iterator

import simpy

QUEUES, RATE_PER_S, SERVICE_S = 30, 70, 0.01
Process = Iterator[Any]


def with_resource(env: Any, delays: list[float]) -> Process:
    """A process for each task, as SimPy's own examples have it."""
    cpu = simpy.Resource(env)

    def task() -> Process:
        arrival = env.now
        with cpu.request() as turn:
            yield turn
            yield env.timeout(SERVICE_S)
        delays.append(env.now - arrival)

    while True:
        yield env.timeout(random.expovariate(RATE_PER_S))
        env.process(task())


def with_store(env: Any, delays: list[float]) -> Process:
    """One process serves the whole queue, which takes fewer events."""
    waiting = simpy.Store(env)

    def serve() -> Any:
        while True:
            arrival = yield waiting.get()
            yield env.timeout(SERVICE_S)
            delays.append(env.now - arrival)

    env.process(serve())
    while True:
        yield env.timeout(random.expovariate(RATE_PER_S))
        waiting.put(env.now)


def main(style: str, simulated_s: float) -> None:
    random.seed(1)
    start = time.process_time()
    env = simpy.Environment()
    delays: list[float] = []
    queue = {"Resource": with_resource, "Store": with_store}[style]
    for _ in range(QUEUES):
        env.process(queue(env, delays))
    env.run(until=simulated_s)
    print(len(delays), time.process_time() - start, sum(delays) / len(delays))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
