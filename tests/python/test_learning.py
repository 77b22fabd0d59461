"""Advice, batches, encodings and recorded decisions."""
import itertools

import numpy as np
import pytest
import wpmec

SMALL = {"slots": 60, "devices": {"count": 4}, "access_points": {"count": 2}}
CHOOSING = wpmec.Encoding("per_device", "assignment", queue_weight=3e-5)
RICH = {
    **SMALL, "network": {"access": "fdma", "wpt_sources": 2},
    "devices": {"count": 4, "deadline": "30 ms", "initial_energy": "100%"},
    "ambient": {"type": "constant", "power": "1 mW"}}


def everything(slot):
    """Uses each part of a decision."""
    decision = wpmec.Decision(slot.rng.random(4) * 1e7)
    decision.transfer_power(1, 1 / 3, 0.002)
    decision.transfer_power(0, 2, 0.001)
    decision.upload(3, 0, 1e-3 / 7, 0.005, share=0.3)
    decision.upload(1, 0, 1e-3, 0.004)
    decision.drop(slot.index % 4)
    return decision


def play(simulator, choose, seed=None):
    slot, done = simulator.reset(seed), False
    while not done:
        slot, _, done, metrics = simulator.step(choose(slot))
    return metrics


def policy(encoding, observation):
    """Any rule that depends on what it sees."""
    mixed = np.sin(1e3 * observation.astype(float).ravel())
    if encoding.action == "full":
        return mixed[:19]
    return (mixed[:2] * 99).astype(int) % 5


def test_following_the_advice_gives_the_experts_run():
    experts = {
        "priced": "priced", "paper": {"type": "proposed", "V": 500},
        "turns": "round-robin"}
    scenario = {"slots": 400, "seed": 5}
    runs = wpmec.compare(experts, scenario, report=False).runs

    assert runs["offloaded_bits"].min() > 0
    for expert, expected in zip(experts.values(), runs["fingerprint"]):
        with wpmec.Simulator(scenario, expert=expert) as simulator:
            simulator.reset(1)
            simulator.step(wpmec.Decision())
            metrics = play(simulator, lambda slot: slot.advice)
        assert metrics["fingerprint"] == expected


def test_the_advice_is_for_the_learners_own_state():
    with wpmec.Simulator(SMALL, expert="myopic") as simulator:
        slot = simulator.reset()
        for _ in range(20):
            slot = simulator.step(wpmec.Decision()).slot
        assert not slot.advice.cpu_hz.any()
        slot = simulator.step(wpmec.Decision(wpt=(0, 3, 0.01))).slot
        assert slot.advice.cpu_hz.any()


def test_recorded_decisions_replay_and_advise_exactly():
    results = wpmec.compare({
        "all": everything, "idle": lambda slot: wpmec.Decision(),
        "paper": "myopic"}, RICH, record=["decisions"], report=False)
    traces = {
        run: {"type": "trace", "file": path} for run, path in enumerate(
            sorted(results.folder.glob("runs/*/decisions.csv")))}
    expected = results.runs["fingerprint"].tolist()

    assert set(results.decisions(0)["action"]) == {
        "wpt", "compute", "upload", "drop"}
    replayed = wpmec.compare(traces, RICH, report=False)
    assert replayed.runs["fingerprint"].tolist() == expected
    with wpmec.Simulator(RICH, expert=traces[0]) as simulator:
        metrics = play(simulator, lambda slot: slot.advice)
    assert metrics["fingerprint"] == expected[0]


@pytest.mark.parametrize("encoding, scenario", [
    (wpmec.Encoding(), SMALL), (CHOOSING, SMALL),
    (wpmec.Encoding("per_device"), RICH),
    (CHOOSING, {**SMALL, "arrivals": lambda net, slots, rng: rng.random(
        (slots, 4)) * 3000}),
])
def test_a_batch_gives_the_runs_of_its_policy_in_compare(encoding, scenario):
    def trained(slot):
        return encoding.decode(slot, policy(encoding, encoding.encode(slot)))

    runs = wpmec.compare(
        {"trained": trained}, scenario, {"seed": 7, "replications": 3},
        report=False).runs
    with wpmec.Batch(3, scenario, encoding=encoding) as batch:
        batch.step(np.zeros((3, batch.action_size)))
        observations, done, energy_j = batch.reset(seed=7), False, 0
        while not done:
            observations, rewards, done, metrics = batch.step(
                [policy(encoding, row) for row in observations])
            energy_j += batch.slot.previous_energy_j
        with pytest.raises(wpmec.RunError, match="call reset"):
            batch.step(np.zeros((3, batch.action_size)))

    assert [one["fingerprint"] for one in metrics] == list(runs["fingerprint"])
    assert runs["offloaded_bits"].max() > 0
    assert energy_j / 60 == pytest.approx(runs["energy_per_slot_j"])
    assert rewards == pytest.approx(-(
        1e3 * batch.slot.previous_energy_j
        + batch.slot.backlog_bits.sum(axis=1) / 1e4))


def test_a_batch_refuses_what_does_not_fit_and_goes_on():
    with pytest.raises(wpmec.InputError, match="at most"):
        wpmec.Batch(10**7)
    with wpmec.Batch(2, SMALL, encoding=CHOOSING) as batch:
        for actions in ([0, 0], [[0, 5], [0, 0]], [[0.5, 0], [0, 0]]):
            with pytest.raises(ValueError):
                batch.step(actions)
        with pytest.raises(ValueError, match="3 seeds for 2"):
            batch.reset([1, 2, 3])
        assert batch.step([[1, 4], [0, 0]])[0].shape == (2, 4, 10)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("action", ["full", "assignment"])
@pytest.mark.parametrize("settings", [
    {"network.swipt": False, "timing.switch_time": "1 ms",
     "devices.circuit_power": "0.3 mW", "devices.idle_power": "20 uW"},
    {"timing": {"decision_delay": "2 ms", "harvest_usable": "at_once"},
     "channel.range": 4, "devices.battery_capacity": "5 uJ",
     "arrivals": "saturated", "access_points.cpu_frequency": "1 GHz"},
])
def test_actions_are_feasible_and_observations_in_range(action, settings):
    rng = np.random.default_rng(0)
    encoding = wpmec.Encoding("per_device", action, V=1, queue_weight=1e-3)
    with wpmec.Batch(32, SMALL, settings, encoding=encoding) as batch:
        for _ in range(60):
            shape = (32, batch.action_size)
            observations, _, _, metrics = batch.step(
                rng.choice([-1, 1, 0.3, np.nan], shape) if action == "full"
                else rng.integers(0, 5, shape))
            assert 0 <= observations.min() and observations.max() <= 1

    assert max(one["offloaded_bits"] for one in metrics) > 0


@pytest.mark.parametrize("circuit_w", [0, 2e-4])
def test_no_point_of_a_grid_beats_the_solved_assignment(circuit_w):
    def costs(device, ap, hertz, watts):
        spent_j = 1e-28 * hertz**3 * 0.01 + (
            (watts + circuit_w * (watts > 0)) * 0.01)
        local = hertz * 0.01 / 1000
        sent = 1e3 / 1.1 * np.log2(1 + watts * slot.uplink[device, ap] / 1e-9)
        backlog, battery = slot.backlog_bits[device], slot.battery_j[device]
        cost = (
            1e4 * 1e-6 * sent + 1e10 * (2e-3 - battery) * spent_j
            - 3e-5 * backlog * np.minimum(local + sent, backlog))
        return np.where(spent_j <= battery * (1 + 1e-9), cost, np.inf)

    rng, uploads = np.random.default_rng(3), 0
    with wpmec.Simulator(SMALL, {"devices.circuit_power": circuit_w}) as sim:
        slot = sim.reset()
    for _, ap in itertools.product(range(40), range(2)):
        slot.backlog_bits = 10 ** rng.uniform(3, 5.5, 4)
        slot.battery_j = 10 ** rng.uniform(-6, -2.7, 4)
        device = rng.integers(4)
        decision = CHOOSING.decode(slot, (1 + device) * (np.arange(2) == ap))
        watts = sum(upload[2] for upload in decision.uploads)
        best = costs(
            device, ap, np.geomspace(1e5, 5e8, 400)[:, None],
            np.append(0, np.geomspace(1e-8, 0.1, 400))).min()
        found = costs(device, ap, decision.cpu_hz[device], np.float64(watts))
        assert found <= best + 1e-6 * abs(best)
        uploads += watts > 0
    assert 10 < uploads < 80
