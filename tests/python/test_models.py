"""Channels, arrivals and ambient energy written in Python."""
import numpy as np
import pytest
import wpmec

SMALL = {"slots": 6, "devices": {"count": 3}, "access_points": {"count": 2}}
GAINS = 1e-6 * np.arange(1, 37).reshape(6, 3, 2)


def fading(network, slots, rng, mean=1e-4):
    shape = (slots, network.device_count, network.ap_count)
    return rng.exponential(mean, shape)


def test_arrays_reach_the_scheduler_as_they_are():
    bits = 100 * np.arange(12.0).reshape(6, 2)
    with wpmec.Simulator({
        **SMALL, "channel": (GAINS, 2 * GAINS[0]), "arrivals": [7],
        "devices": [{"count": 1}, {"count": 2, "arrivals": bits}],
    }, {"arrivals.scale": 2}) as simulator:
        slot = simulator.reset()
        for index in range(6):
            assert np.array_equal(slot.uplink, GAINS[index])
            assert np.array_equal(slot.downlink, 2 * GAINS[0])
            slot = simulator.step(wpmec.Decision()).slot
            assert slot.arrived_bits.tolist() == [14, *bits[index]]


def test_arrays_can_arrive_at_any_time():
    bits = 100 + np.arange(18.0).reshape(6, 3)
    scenario = {**SMALL, "arrivals": {"type": bits, "at": "any_time"}}
    with wpmec.Simulator(scenario) as simulator:
        simulator.reset()
        slot = simulator.step(wpmec.Decision()).slot
        tasks = [own[0] for own in slot.tasks]

    assert [task.bits for task in tasks] == bits[0].tolist()
    assert all(0 < task.age_s < 0.01 for task in tasks)


def test_ambient_power_fills_the_batteries():
    def sun(network, slots, rng):
        return np.outer(np.arange(slots), [1e-3, 2e-3, 3e-3])

    runs = wpmec.run({**SMALL, "ambient": sun}, report=False).runs

    assert runs["ambient_j"] == pytest.approx([15 * 6e-3 * 0.01])


def test_a_function_is_drawn_per_seed_and_shared_by_the_schedulers():
    seen = {"a": [], "b": []}

    def watcher(name):
        def decide(slot):
            seen[name].append(slot.uplink[0, 0])
            return wpmec.Decision()
        return decide

    with pytest.warns(UserWarning, match="changed seen"):
        wpmec.compare(
            {name: watcher(name) for name in seen},
            {**SMALL, "channel": fading, "replications": 2},
            {"channel.parameters.mean": 1e-9}, report=False)

    assert sorted(seen["a"]) == sorted(seen["b"])
    assert len(set(seen["a"])) == 12 and max(seen["a"]) < 1e-7


def test_functions_and_arrays_can_be_swept():
    with pytest.warns(UserWarning, match="share the one array"):
        runs = wpmec.run({**SMALL, "replications": 2, "sweep": {
            "channel": [fading, {"type": GAINS, "label": "ramp"}, "fixed"],
        }}, report=False).runs

    assert runs["channel"][::2].tolist() == ["fading", "ramp", "fixed"]


@pytest.mark.parametrize("channel, error, message", [
    (GAINS.swapaxes(1, 2), wpmec.InputError, r"must be \(6, 3, 2\)"),
    (GAINS[:5], wpmec.InputError, r"has the shape \(5, 3, 2\)"),
    (-GAINS, wpmec.RunError, "must be finite and at least 0"),
    (lambda *given: 1 / 0, ZeroDivisionError, "division"),
    (lambda *given: np.random.random((3, 2)), wpmec.InputError, "same seed"),
])
def test_a_wrong_channel_is_explained(channel, error, message):
    with pytest.raises(error, match=message):
        wpmec.compare({"a": "lco", "b": "fo"}, SMALL, {"channel": channel})
