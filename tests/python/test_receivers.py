"""Fixed rates, backscatter and devices that go off."""
import pytest
import wpmec

SYSTEM = {
    "slots": 3,
    "network": {"bandwidth": "1 MHz"},
    "access_points": {"count": 1},
    "devices": {"count": 2, "overhead": 1, "initial_energy": "50%"},
    "channel": {"type": "fixed", "uplink": 1e-6, "downlink": 1e-3},
    "arrivals": "saturated",
}


def test_rates_and_backscatter_are_recorded_and_replayed():
    def schedule(slot):
        assert slot.is_on.all() and slot.network.device_swipt.all()
        decision = wpmec.Decision()
        decision.transfer_power(0, 2, 0.002)
        decision.upload(0, 0, 0, 0.002, reflect=0.5)
        decision.upload(1, 0, 1e-3, 0.002, rate_bps=2e6)
        return decision

    first = wpmec.run(
        {**SYSTEM, "scheduler": schedule}, record=["decisions"], report=False)
    trace = {"type": "trace", "file": f"{first.folder}/runs/0/decisions.csv"}
    again = wpmec.run({**SYSTEM, "scheduler": trace}, report=False)

    assert first.runs["offloaded_bits"][0] == pytest.approx(3 * 2000)
    assert first.runs["lost_bits"][0] == pytest.approx(3 * 4000)
    assert again.runs["fingerprint"][0] == first.runs["fingerprint"][0]


def test_a_scheduler_sees_which_devices_are_on():
    changes = {"devices.idle_power": "80 mW", "devices.restart_level": "10%"}
    with wpmec.Simulator(SYSTEM, changes) as simulator:
        seen = [simulator.reset(seed=1).is_on.tolist()]
        for _ in range(3):
            slot, _, _, metrics = simulator.step(wpmec.Decision())
            seen.append(slot.is_on.tolist())

    assert seen == [[True, True]] * 2 + [[False, False]] * 2
    assert metrics["first_off_s"] == pytest.approx(0.0125)
