import os
from pathlib import Path

import numpy as np
import pytest
import wpmec

SMALL = {"slots": 20, "devices.count": 4, "access_points.count": 2}
ENCODING = wpmec.Encoding()


def random_step(simulator, slot, rng):
    action = rng.uniform(-1.3, 1.3, ENCODING.action_size(slot.network))
    return simulator.step(ENCODING.decode(slot, action))


def episode(simulator, seed):
    """Yields after each slot, and last of all the fingerprint."""
    rng, slot = np.random.default_rng(seed), simulator.reset(seed)
    while not (step := random_step(simulator, slot, rng)).done:
        slot = step.slot
        yield None
    yield step.metrics["fingerprint"]


def test_stepping_gives_the_run_that_the_program_gives():
    Path("s.yaml").write_text("scheduler: {type: trace, file: d.csv}")
    Path("d.csv").write_text("slot,action,ap,power,duration\n0,wpt,1,2,0.01")
    settings = {**SMALL, "scheduler.repeat": True}
    expected = wpmec.run("s.yaml", {**settings, "seed": 7}).runs
    with wpmec.Simulator("s.yaml", settings) as simulator:
        first = simulator.reset(7)
        steps = [
            simulator.step(wpmec.Decision(wpt=(1, 2, 0.01))) for _ in range(20)
        ]

    assert [step.done for step in steps] == [False] * 19 + [True]
    assert {step.energy_j for step in steps} == {0.02}
    assert steps[0].slot.battery_j == pytest.approx(
        0.51 * 0.02 * first.downlink[:, 1])
    assert steps[-1].metrics["fingerprint"] == expected["fingerprint"][0]


def test_the_formulas_are_the_kernels():
    settings = {**SMALL, "devices.initial_energy": 1e-5, "arrivals.scale": 99}
    with wpmec.Simulator(settings=settings) as simulator:
        simulator.reset()
        slot = simulator.step(wpmec.Decision()).slot
        net = slot.network
        hertz = net.affordable_hz(slot.battery_j / 2)
        decision = wpmec.Decision(hertz)
        decision.upload(2, 1, 1e-4, 0.01)
        after = simulator.step(decision).slot

    done = slot.backlog_bits + after.arrived_bits - after.backlog_bits
    sent = net.bits_per_second(1e-4, slot.uplink)[2, 1] * 0.01
    assert done[2] == pytest.approx(hertz[2] * 0.01 / 1000 + sent)
    assert after.battery_j[0] == pytest.approx(5e-6)


@pytest.mark.parametrize("settings", [
    {},
    {"network.swipt": False, "timing.switch_time": "1 ms"},
    {"timing": {"decision_delay": "2 ms", "download_window": "1 ms",
                "harvest_usable": "at_once"}, "devices.result_ratio": 0.1},
    {"channel.range": 3, "devices.battery_capacity": "1 uJ"},
])
def test_every_action_is_feasible(settings):
    rng = np.random.default_rng(0)
    odd = [-1, 1, 1, 1, 0, np.nan, np.inf, 1 - 1e-16, -1 + 1e-16]
    with wpmec.Simulator(settings={**SMALL, **settings, "slots": 600}) as sim:
        slot = sim.reset()
        for _ in range(300):
            action = rng.choice(odd, ENCODING.action_size(slot.network))
            slot = sim.step(ENCODING.decode(slot, action)).slot
            step = random_step(sim, slot, rng)
            slot = step.slot

    assert step.metrics["offloaded_bits"] > 0


def test_a_thousand_resets_leak_nothing():
    def usage(pid):
        """Open files and resident kilobytes, where the system tells."""
        if not Path("/proc").is_dir():
            return 0, 0
        status = Path(f"/proc/{pid}/status").read_text()
        resident = int(status.split("VmRSS:")[1].split()[0])
        return len(os.listdir(f"/proc/{pid}/fd")), resident

    def reset_often(count):
        for seed in range(count):
            for _ in zip(range(seed % 25), episode(simulator, seed)):
                pass
        child = simulator._link.server().process
        return np.array([usage(os.getpid()), usage(child.pid)])

    with wpmec.Simulator(settings=SMALL) as simulator:
        fresh = list(episode(simulator, 3))
        warm = reset_often(1500)
        growth = reset_often(1000) - warm

        assert list(episode(simulator, 3)) == fresh
        assert growth[:, 0].max() <= 0
        assert growth[:, 1].max() < 8000
    assert simulator._link.server().process.poll() is not None


def test_four_side_by_side_equal_four_in_turn():
    simulators = [wpmec.Simulator(settings=SMALL) for _ in range(4)]
    *_, together = zip(*map(episode, simulators, range(4)))
    in_turn = [list(episode(simulators[0], seed))[-1] for seed in range(4)]

    assert list(together) == in_turn
    assert len(set(in_turn)) == 4


def test_errors_are_raised_at_once():
    with pytest.raises(wpmec.InputError, match="did you mean 'slots'"):
        wpmec.Simulator(settings={"slot": 1}).reset()

    with wpmec.Simulator(settings=SMALL) as simulator:
        simulator.reset()
        with pytest.raises(wpmec.RunError, match="energy causality"):
            simulator.step(wpmec.Decision(1e8))
        with pytest.raises(wpmec.RunError, match="call reset"):
            simulator.step(wpmec.Decision())
        simulator.reset()
        simulator._link.server().process.kill()
        with pytest.raises(wpmec.SimulatorError):
            simulator.step(wpmec.Decision())
