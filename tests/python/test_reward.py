"""Dropped bits reach Python, and the default reward charges for them."""
from pathlib import Path

import numpy as np
import pytest
import wpmec
from wpmec._batch import energy_and_backlog as reward

LATE = {
    "slots": 3, "devices": {"count": 2, "deadline": "5 ms"},
    "arrivals": np.array([[1000, 0], [0, 0], [0, 300]])}


def total(settings, expert=None, policy=lambda slot: slot.advice):
    with wpmec.Simulator(settings, expert=expert) as simulator:
        slot, done, gained = simulator.reset(seed=1), False, 0
        while not done:
            slot, _, done, _ = simulator.step(policy(slot))
            gained += reward(slot)
    return gained


def drop_all(slot):
    return wpmec.Decision(drops=[
        device for device, tasks in enumerate(slot.tasks) for _ in tasks])


@pytest.mark.parametrize("deadline, scale", [
    ("20 ms", 0.75), ("10 ms", 0.75), ("5 ms", 0.3), ("1 s", 0.05)])
def test_serving_is_better_than_dropping(deadline, scale):
    settings = {
        "slots": 300, "arrivals": {"scale": scale},
        "devices": {"deadline": deadline, "stop_when_done": True}}
    idle = total(settings, policy=lambda slot: wpmec.Decision())
    dropping = total(settings, policy=drop_all)

    for expert in ("edf", "priced"):
        assert total(settings, expert) > max(idle, dropping)


def test_a_batch_charges_for_each_dropped_bit_once():
    with wpmec.Batch(2, LATE) as batch:
        nothing = np.full((2, batch.action_size), -1)
        rewards = [batch.step(nothing)[1] for _ in range(3)]

    assert np.allclose(rewards, [[-0.1], [-100], [-0.03]])


def test_drops_follow_the_listed_tasks_and_reach_the_closing_state():
    with wpmec.Simulator({
        "slots": 260, "devices": {"count": 2, "deadline": "9 s"},
        "arrivals": {"type": "constant", "bits": 10},
    }) as simulator:
        simulator.reset()
        for _ in range(259):
            assert not simulator.step(wpmec.Decision()).slot.dropped_bits.any()
        slot = simulator.step(wpmec.Decision(drops=[1, 1])).slot

    assert slot.dropped_bits.tolist() == [0, 20]
    assert list(map(len, slot.tasks)) == [256, 256]


def test_schedulers_see_drops_in_this_interpreter_and_in_a_file():
    script = (
        "import wpmec\n"
        "def decide(slot):\n"
        "    return wpmec.Decision(published={'seen': slot.dropped_bits})\n")
    Path("s.py").write_text(script + "wpmec.serve(decide, ['seen'])")
    names = {}
    exec(script, names)
    results = wpmec.compare({
        "here": names["decide"],
        "file": {"type": "external", "command": ["python3", "s.py"]},
    }, LATE, record=["devices"], report=False)

    for run in (0, 1):
        assert results.devices(run)["seen"].tolist() == [0, 0, 0, 0, 1000, 0]
