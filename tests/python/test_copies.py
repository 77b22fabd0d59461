"""A copy of a simulator, also one in a fork, is apart from the original."""
import copy
import multiprocessing
import sys
from pathlib import Path

import pytest
import wpmec

CHARGE = wpmec.Decision(wpt=(0, 1, 0.01))


def start():
    global simulator
    simulator = wpmec.Simulator({"slots": 5})
    simulator.reset(1)
    simulator.step(CHARGE)


def step():
    slot = simulator.step(CHARGE).slot
    return slot.index, slot.battery_j.tolist()


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
@pytest.mark.parametrize("initializer", [start, None])
def test_a_fork_leaves_its_parents_simulator_alone(initializer):
    start()
    with multiprocessing.get_context("fork").Pool(1, initializer) as pool:
        in_worker = pool.apply(step)

    with simulator:
        assert step() == in_worker and in_worker[0] == 2


def test_a_copy_finds_its_scenario_and_notices_a_change(monkeypatch):
    path = Path("s.yaml").absolute()
    path.write_text("slots: 5")
    with wpmec.Simulator("s.yaml") as original:
        original.reset()
        original.step(CHARGE)
        monkeypatch.chdir("..")
        with copy.deepcopy(original) as twin:
            assert twin.step(CHARGE).slot.index == 2

        path.write_text("slots: 5\narrivals: {scale: 2}")
        with copy.deepcopy(original) as twin:
            with pytest.raises(wpmec.RunError, match="change to a file"):
                twin.step(CHARGE)
            assert twin.reset().index == 0


def test_a_copy_of_a_very_long_episode_must_be_reset(monkeypatch):
    monkeypatch.setattr(wpmec._link, "_MOST_KEPT_BYTES", 100)
    start()
    with simulator, copy.deepcopy(simulator) as twin:
        with pytest.raises(wpmec.RunError, match="too long"):
            twin.step(CHARGE)
        assert twin.reset().index == 0 and step()[0] == 2
