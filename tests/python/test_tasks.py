import numpy as np
import pytest
import wpmec

SETTINGS = {
    "slots": 3,
    "network": {"access": "fdma", "wpt_sources": 2, "bandwidth": 1e6},
    "access_points": {"count": 3},
    "devices": {
        "count": 2, "deadline": "1 s", "overhead": 1, "initial_energy": 1e-3},
    "channel": {"type": "fixed", "uplink": 1e-6, "downlink": 1e-3},
    "arrivals": {"type": "constant", "bits": 5000},
    "ambient": {"type": "constant", "power": 1e-4},
}


def test_tasks_ambient_power_shares_drops_and_sources_cross_the_wire():
    with wpmec.Simulator(None, SETTINGS) as simulator:
        slot = simulator.reset()
        assert (slot.network.access, slot.network.wpt_sources) == ("fdma", 2)
        assert slot.network.deadline_s.tolist() == [1, 1]
        assert slot.ambient_w.tolist() == [1e-4, 1e-4]
        simulator.step(wpmec.Decision())

        decision = wpmec.Decision()
        decision.transfer_power(0, 1, 1e-3)
        decision.transfer_power(1, 2, 1e-3)
        decision.upload(0, 2, 0.75e-3, np.float64(4e-3), share=0.25)
        decision.drop(1)
        slot, _, _, _ = simulator.step(decision)
        *_, metrics = simulator.step(wpmec.Decision())

    assert slot.task_counts.tolist() == [2, 1]
    assert slot.tasks[0][0] == pytest.approx((3000, 0.01, False, 2))
    assert slot.tasks[1] == [wpmec.Task(5000, 0, False, None)]
    assert metrics["wpt_energy_per_slot_j"] == pytest.approx(1e-3)
    assert metrics["tasks_dropped_by_scheduler"] == 1
