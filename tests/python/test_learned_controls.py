"""Encodings with a channel's own controls and observations."""
import numpy as np
import pytest
import wpmec

# An access point crosses the area in four slots, so it soon meets an edge.
FLYING = {
    "slots": 40,
    "network": {"area": [4, 2]},
    "access_points": {"positions": [[0, 1], [3, 1.5]], "height": 2},
    "devices": {"positions": [[1, 0], [2, 2], [4, 1]]},
    "channel": {"type": "rayleigh", "flight": {"max_speed": 100}},
}
SURFACE = {"position": [2, 3], "elements": 5, "phase_bits": 2}
BOTH = {**FLYING, "channel": {**FLYING["channel"], "surface": SURFACE}}


def random_action(encoding, network, rng, runs=()):
    size = (*runs, encoding.action_size(network))
    if encoding.action == "full":
        return rng.uniform(-1.2, 1.2, size)
    return rng.integers(0, [4, 4] + [9] * 4 + [4] * 5, size)


def test_the_last_numbers_of_an_action_are_the_controls():
    with wpmec.Simulator(BOTH) as simulator:
        slot, full = simulator.reset(), wpmec.Encoding()
        action = np.zeros(full.action_size(slot.network))
        action[-9:] = [0.3, -0.4, 1, 1, -1, -0.4, 0.1, 0.6, 1]
        controls = full.decode(slot, action).controls
        chosen = wpmec.Encoding(action="assignment").decode(
            slot, [0, 0, 6, 4, 4, 2, 0, 1, 2, 3, 0]).controls

    # The second is slowed to 100 m/s, and then has only 0.5 m left along y.
    assert controls["velocity"] == pytest.approx(
        np.array([[30, -40], [100 / 2**0.5, 50]]))
    assert controls["phases"] / (np.pi / 2) == pytest.approx([0, 1, 2, 3, 3])
    assert chosen["velocity"] == pytest.approx(np.array([[50, 0], [0, -50]]))
    assert chosen["phases"] / (np.pi / 2) == pytest.approx([0, 1, 2, 3, 0])


def test_a_choice_beyond_a_controls_levels_is_refused():
    with wpmec.Simulator(BOTH) as simulator:
        with pytest.raises(ValueError, match="0 to 3 for phases"):
            wpmec.Encoding(action="assignment").decode(
                simulator.reset(), [0] * 10 + [4])


def test_observations_end_with_the_channels_own():
    with wpmec.Simulator(FLYING) as simulator:
        slot = simulator.reset()
    aps = [0, 0.25, 0.75, 0.375]

    assert wpmec.Encoding().encode(slot)[-10:].tolist() == (
        aps + [0.25, 0, 0.5, 0.5, 1, 0.25])
    assert wpmec.Encoding("per_device").encode(slot)[2, 10:].tolist() == (
        aps + [1, 0.25])


def test_a_complex_observation_keeps_its_level_and_its_angle():
    with wpmec.Simulator(BOTH) as simulator:
        slot = simulator.reset()
    level, cosine, sine = wpmec.Encoding("per_device").encode(slot)[1, -3:]
    angle = 2 * cosine - 1 + 1j * (2 * sine - 1)

    assert 10**(10 * (level - 1)) * angle == pytest.approx(
        slot.observed["downlink_cascade"][1, -1, -1, -1], rel=1e-4)


@pytest.mark.parametrize("action", ["full", "assignment"])
@pytest.mark.parametrize("wake_on", [(), ("arrival",)])
@pytest.mark.parametrize("delay", [0, 0.002])
def test_any_action_is_allowed_and_a_batch_does_what_one_run_does(
    action, wake_on, delay
):
    scenario = {
        **BOTH, "timing": {"decision_delay": delay},
        "arrivals": {"type": "poisson", "at": "any_time"}}
    encoding = wpmec.Encoding("per_device", action, wake_on=wake_on)
    rng, visited = np.random.default_rng(1), []
    with wpmec.Batch(3, scenario, encoding=encoding) as batch, \
            wpmec.Simulator(scenario) as simulator:
        seen, slot, done = batch.reset(5), simulator.reset(6), False
        while not done:
            assert seen[1] == pytest.approx(encoding.encode(slot), abs=1e-6)
            assert 0 <= seen.min() and seen.max() <= 1
            actions = random_action(encoding, slot.network, rng, (3,))
            seen = batch.step(actions)[0]
            slot, _, done, _ = simulator.step(
                encoding.decode(slot, actions[1]))
            visited.append(slot.observed["ap_xy_m"])

    assert np.ptp(visited, axis=0).min() > 0.5


def test_recorded_observations_are_those_that_the_scheduler_saw(tmp_path):
    seen = []

    def decide(slot):
        seen.append(slot.observed)
        return wpmec.Decision(controls={"velocity": [[5, 0], [0, -2]]})

    table = wpmec.run(
        {**BOTH, "slots": 3, "record": ["observed"], "scheduler": decide},
        out=tmp_path / "out").observed()

    def values(name):
        rows = (table["observation"] == name) & (table["slot"] == 1)
        return {key: cells[rows] for key, cells in table.items()}

    places, hops = values("ap_xy_m"), values("uplink_cascade")
    at = tuple(
        hops[axis].astype(int)
        for axis in ("device", "ap", "element", "antenna"))
    assert places["value"] == pytest.approx([0.1, 3, 1, 1.46])
    assert len(hops["value"]) == 30
    assert (hops["value"] + 1j * hops["imaginary"]
            == seen[1]["uplink_cascade"][at]).all()
