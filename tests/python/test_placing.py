"""The encoding with one choice of place for each task."""
import collections
import json
from pathlib import Path

import numpy as np
import pytest
import wpmec

PLACE = wpmec.Encoding("task", "place")

# At full power, a task of 1,000 bits is sent in 1 ms.
SMALL = {
    "slots": 60,
    "network": {"bandwidth": 1e6},
    "access_points": {
        "count": 2, "cpu_frequency": 4e8,
        "backhaul": {"rate": 2e6, "latency": 0.004}},
    "cloud": {"cpu_frequency": 1e9, "cores": 2},
    "devices": {
        "count": 3, "offloading": "binary", "overhead": 1, "deadline": 0.05,
        "max_offload_power": 1e-3, "max_cpu_frequency": 1e8,
        "initial_energy": "100%"},
    "channel": {"type": "fixed", "uplink": 1e-6, "downlink": 1e-3},
    "arrivals": {"type": "poisson", "tasks_per_slot": 3},
}


def soonest(observation):
    times = observation[5:].reshape(-1, 5)[:, :4]
    return (times / (1.000001 - times)).sum(axis=1).argmin()


def play(settings, policy, seed=1, scenario=SMALL):
    """Returns the metrics, how often each task was placed, and those ended."""
    placed, ended = collections.Counter(), []
    with wpmec.Simulator(scenario, settings) as simulator:
        slot, done = simulator.reset(seed), False
        while not done:
            decision = PLACE.decide(slot, policy)
            placed.update(one[0] for one in decision.placements)
            slot, _, done, metrics = simulator.step(decision)
            ended += slot.ended_tasks
    return metrics, placed, ended


def at_random(seed):
    random = np.random.default_rng(seed)

    def policy(observation):
        assert ((0 <= observation) & (observation <= 1)).all()
        return random.integers(len(observation) // 5 - 1)
    return policy


def test_each_observation_counts_the_tasks_placed_before_it():
    seen, choices = [], [0, 1, 3, 2]
    with wpmec.Workbench(SMALL) as bench:
        new = wpmec.Task(1000, 0.01, False, None)
        slot = bench.slot(
            tasks=[[new] * 4, [], []], uplink=[[1e-6, 3e-6]] * 3)
        decision = PLACE.decide(
            slot, lambda one: seen.append(one) or choices[len(seen) - 1])
        assert bench.violation(slot, decision) is None

    assert [one[1:] for one in decision.placements] == [
        (None, None), (0, 0), (1, "cloud"), (1, 1)]
    assert seen[0][:5] == pytest.approx([0, 0.5, 0.5, 0.8, 1])
    times = np.array(seen)[:, 5:].reshape(4, 4, 5)[..., :4]
    milliseconds = 10 * times / (1 - times)
    assert milliseconds[0] == pytest.approx(np.array([
        [0, 10, 0, 0], [0, 1, 0, 2.5], [0, 0.5, 0, 2.5], [0, 0.5, 0, 9.5],
    ]), abs=1e-4)
    assert milliseconds[3] == pytest.approx(np.array([
        [10, 10, 0, 0], [1, 1, 2.5, 2.5], [0.5, 0.5, 0, 2.5],
        [0.5, 0.5, 1, 9.5],
    ]), abs=1e-4)


@pytest.mark.parametrize("place, seconds", enumerate(
    [0.01, 0.0035, 0.0035, 0.0105]))
def test_a_lone_task_takes_the_time_that_it_was_shown(place, seconds):
    lone = {
        "devices.count": 1,
        "arrivals": {"type": "periodic", "bits": 1000, "period_slots": 5}}
    metrics, _, ended = play(lone, lambda _: place)

    assert metrics["task_delay_mean_s"] == pytest.approx(seconds, rel=1e-6)
    assert {one.server for one in ended} == {[None, 0, 1, "cloud"][place]}


CASES = 60
CHOICES = {
    "arrivals.at": ["slot_end", "any_time"],
    "arrivals.cycles_per_bit": [500, {"uniform": [100, 2000]}],
    "devices.offloading": ["binary", "partial"],
    "devices.initial_energy": [0, 1e-6, "100%"],
    "devices.max_offload_power": [0, 1e-3, 0.1, 0.1],
    "devices.max_cpu_frequency": [0, 1e8, 1e9],
    "devices.circuit_power": [0, 1e-3],
    "devices.idle_power": [0, 1e-4],
    "devices.stop_when_done": [False, True],
    "devices.compute_while_sending": [False, True],
    "devices.restart_level": [None, None, 1e-5],
    "devices.buffer_tasks": [4, "unlimited"],
    "devices.receive_power": [0, 1e-3],
    "devices.result_ratio": [0, 0.1],
    "access_points.sharing": ["fifo", "tasks", "devices"],
    "access_points.cores": [1, 3, "unlimited"],
    "access_points.cpu_frequency": [4e8, "unlimited"],
    "access_points.forward_above": [0, "unlimited"],
    "access_points.duplex": ["half", "full"],
    "network.access": ["tdma", "fdma", "noma", "sdma"],
    "access_points.antennas": [1, 1, 4],
    "network.swipt": [False, True],
    "network.shared_band": [False, True],
    "network.estimation_error": [0, 3],
    "network.rate_margin": [None, 3],
    "timing.switch_time": [0, 3e-4],
    "timing.decision_delay": [0, 1e-3],
    "timing.download_window": [1e-3],
    "timing.harvest_usable": ["next_slot", "at_once"],
    "timing.channel_updates": [1, 3],
}


class Checked:
    """Places at random, and holds every task to exactly one choice."""

    def __init__(self, network):
        self.placed = set()

    def decide(self, slot):
        decision = PLACE.decide(slot, at_random(slot.rng))
        for id, *_ in decision.placements:
            assert id not in self.placed
            self.placed.add(id)
        for task in slot.ended_tasks:
            assert task.id in self.placed or task.end_s == task.arrival_s
        return decision


def test_every_choice_is_valid_and_every_task_gets_one():
    random, cases = np.random.default_rng(1), []
    for seed in range(CASES):
        case = {
            key: values[random.integers(len(values))]
            for key, values in CHOICES.items()}
        if case["arrivals.at"] == "any_time":
            case["timing.decision_delay"] = 0
        cases.append({**case, "seed": seed})
    Path("mixes.yaml").write_text(json.dumps({
        **SMALL, "slots": 12, "channel": {"type": "rayleigh", "range": 6},
        "sweep": cases}))
    runs = wpmec.run("mixes.yaml", {"scheduler": Checked}, report=False).runs

    assert len(runs["run"]) == CASES and sum(runs["cloud_bits"] > 0) > 10


def test_a_link_without_gain_holds_up_no_other():
    with wpmec.Workbench(SMALL) as bench:
        slot = bench.slot(
            backlog_bits=[1000, 1000, 0], uplink=[[0, 0], [1e-6, 0], [0, 0]])
    seen = []
    decision = PLACE.decide(slot, lambda one: seen.append(one) or 1)

    assert (seen[0][11], seen[1][10]) == (1, 0)
    assert [(one.device, one.start_s) for one in decision.uploads] == [(1, 0)]


def test_tasks_beyond_those_in_view_get_their_choice_later():
    crowd = {"slots": 4, "devices.count": 1, "arrivals": {
        "type": "poisson", "tasks_per_slot": 400, "task_size": 1}}
    _, placed, ended = play(crowd, at_random(1))

    assert len(placed) > 512 and set(placed.values()) == {1}
    assert {one.id for one in ended} <= set(placed)


def test_a_sensible_policy_beats_a_random_one():
    for seed in (1, 2, 3):
        sensible, random = (
            play({}, policy, seed)[0] for policy in (soonest, at_random(seed)))

        assert sensible["drop_ratio"] < random["drop_ratio"] / 2
        assert sensible["task_delay_mean_s"] < random["task_delay_mean_s"]


def test_empty_batteries_are_charged_and_full_ones_are_not():
    light = {"arrivals.tasks_per_slot": 0.2, "devices.deadline": 1}
    full, empty = (
        play({**light, "devices.initial_energy": level}, soonest)[0]
        for level in ("100%", 0))

    assert full["wpt_energy_per_slot_j"] == 0 < empty["wpt_energy_per_slot_j"]
    assert empty["tasks_completed"] >= 0.9 * empty["tasks_arrived"] > 0


@pytest.mark.parametrize("settings, message", [
    ({"cloud.sharing": "scheduler"}, "sharing: scheduler"),
    ({"timing.downloads": "scheduled", "devices.result_ratio": 1},
     "timing.downloads"),
    ({"timing.decision_delay": 1e-3, "arrivals.at": "any_time"},
     "timing.decision_delay"),
    ({"devices.offloading": "partial", "devices.deadline": "unlimited"},
     "has bits but no tasks"),
])
def test_what_it_cannot_plan_is_refused_by_name(settings, message):
    with pytest.raises(ValueError, match=message):
        play(settings, soonest)


@pytest.mark.parametrize("action", [-1, 4, 0.5, np.nan])
def test_an_action_that_is_no_place_is_refused(action):
    with pytest.raises(ValueError, match="whole number from 0 to 3"):
        play({}, lambda _: action)


def test_what_has_one_action_for_a_call_points_to_what_works():
    with pytest.raises(ValueError, match="Encoding.decide"):
        wpmec.Batch(2, SMALL, encoding=PLACE)
    with pytest.raises(ValueError, match="Encoding.decide"):
        PLACE.encode(None)
    with pytest.raises(ValueError, match="go together"):
        wpmec.Encoding(action="place")


@pytest.mark.filterwarnings("error")
def test_a_network_without_a_cloud_raises_no_warning():
    scenario = {**SMALL, "slots": 3}
    del scenario["cloud"]
    _, placed, _ = play({}, soonest, scenario=scenario)
    assert placed
