"""Vectors, beams and a channel's own fields, as Python has them."""
import copy
import json
import os
import pickle
import subprocess
from pathlib import Path

import numpy as np
import pytest
import wpmec
from wpmec import Decision

PLAIN = {
    "slots": 4,
    "network": {"wpt_sources": 2},
    "access_points": [
        {"positions": [[2, 3]], "antennas": 4, "height": 2},
        {"positions": [[7, 5]], "antennas": 2}],
    "devices": {"count": 3, "battery_capacity": 1, "initial_energy": 0.1},
    "harvester": {"efficiency": 1},
}
STEERED = {**PLAIN, "channel": {
    "flight": {"max_speed": 500, "propulsion": "rotary"},
    "surface": {
        "position": [5, 5], "elements": 5, "phase_bits": 2, "ap_gain": 0.1,
        "element_power": "7 mW"}}}


@pytest.fixture(scope="module")
def simulator():
    with wpmec.Simulator(STEERED) as made:
        yield made


@pytest.fixture(scope="module")
def bench():
    with wpmec.Workbench(STEERED) as made:
        yield made


def beamed(beams, ap=0):
    decision = Decision()
    decision.transfer_power(ap, 2, 0.01, beams=beams)
    return decision


def matched(vector):
    return vector.conj() / np.linalg.norm(vector)


def steers(slot):
    """Sets all there is to set, in a way that differs from slot to slot."""
    decision = beamed(matched(slot.downlink_vectors[slot.index % 3, 0]))
    decision.transfer_power(
        1, 1, 0.005, beams=[[0.6, 0], [0, 0.8j]] if slot.index % 2 else None)
    cascade = slot.observed["downlink_cascade"][0, 0, :, 0]
    decision.controls = {
        "phases": np.round(-np.angle(cascade) / (np.pi / 2)) * np.pi / 2,
        "velocity": [[10, 20], [-30, 5 * slot.index]]}
    return decision


def test_numpy_predicts_the_harvest_and_the_flight(simulator):
    slot = simulator.reset(1)
    slot = simulator.step(steers(slot)).slot
    decision = steers(slot)
    after = simulator.step(decision).slot

    h = slot.observed["downlink_direct"] + np.einsum(
        "dawm,w->dam", slot.observed["downlink_cascade"],
        np.exp(1j * decision.controls["phases"]))
    joules = 0.02 * abs(h[:, 0] @ decision.wpt.beams[0])**2 + 0.005 * (
        abs(h[:, 1, :2] @ decision.more_wpt[0].beams.T)**2).sum(1)
    assert after.battery_j - slot.battery_j == pytest.approx(joules, rel=1e-7)
    assert after.observed["ap_xy_m"] == pytest.approx(
        np.array([[2.2, 3.4], [6.4, 5.05]]))
    assert slot.uplink == pytest.approx(
        (abs(slot.uplink_vectors)**2).sum(-1), rel=1e-12)
    assert not slot.uplink_vectors[:, 1, 2:].any()


def test_the_observed_paths_add_up_to_the_vectors(simulator):
    """An access point's lacking antennas are 0 in both."""
    slot = simulator.reset(1)
    for way in "uplink", "downlink":
        assert getattr(slot, f"{way}_vectors") == pytest.approx(
            slot.observed[f"{way}_direct"]
            + slot.observed[f"{way}_cascade"].sum(2), rel=1e-12, abs=1e-18)


def test_complex_arrays_are_read_only_views_of_the_frame(simulator):
    def frame(array):
        return frame(array.base) if isinstance(array, np.ndarray) else array

    slot = simulator.reset(1)
    for array in slot.uplink_vectors, slot.observed["uplink_cascade"]:
        assert array.dtype == complex and not array.flags.writeable
        assert frame(array) is frame(slot.battery_j) is not None
    assert slot.observed["uplink_cascade"].shape == (3, 2, 5, 4)


def test_slots_and_decisions_survive_pickling(simulator):
    slot = simulator.reset(1)
    twin, decision = pickle.loads(pickle.dumps((slot, steers(slot))))
    harvest = simulator.step(decision).slot.battery_j
    simulator.reset(1)

    assert (twin.downlink_vectors == slot.downlink_vectors).all()
    assert (simulator.step(steers(twin)).slot.battery_j == harvest).all()
    assert copy.deepcopy(slot).observed.keys() == slot.observed.keys()


def test_one_antenna_has_the_roots_of_its_gains_and_takes_a_beam():
    with wpmec.Simulator({"slots": 2}) as single:
        slot = single.reset()
        after = single.step(beamed(matched(1j * slot.downlink_vectors[0, 0])))
        with pytest.raises(ValueError, match="sum to 4"):
            single.step(beamed([2]))

    assert slot.observed == {}
    assert abs(slot.uplink_vectors[..., 0])**2 == pytest.approx(slot.uplink)
    assert after.slot.battery_j == pytest.approx(
        0.51 * 0.02 * slot.downlink[:, 0])


def test_a_woken_scheduler_keeps_its_beams_and_its_recording_replays():
    def schedule(slot, wakes):
        if slot.causes:
            assert slot.plan.wpt.beams.shape == (1, 4)
            assert not slot.plan.controls
            return slot.plan
        decision = steers(slot) if slot.index != 2 else beamed(np.eye(4)[1])
        decision.wpt = decision.wpt._replace(duration_s=0.008)
        decision.wake_at_s = 0.003 if wakes else None
        return decision

    def run(scheduler, **options):
        return wpmec.run(
            {**STEERED, "scheduler": scheduler},
            {"timing": {"decision_delay": "1.3 ms", "channel_updates": 3},
             "network.estimation_error": 2}, report=False, **options)

    plain = run(lambda slot: schedule(slot, False)).runs
    woken = run(lambda slot: schedule(slot, True), record=["decisions"])
    again = run(
        {"type": "trace", "file": f"{woken.folder}/runs/0/decisions.csv"})

    assert again.runs["fingerprint"][0] == woken.runs["fingerprint"][0]
    for name in "harvested_j", "channel_energy_per_slot_j":
        assert woken.runs[name][0] == pytest.approx(plain[name][0], rel=1e-12)


@pytest.mark.parametrize("scenario", [PLAIN, STEERED])
def test_following_an_expert_gives_its_run(scenario):
    scenario = {**scenario, "slots": 20, "devices": {"count": 3}}
    expected = wpmec.run(scenario, report=False).runs
    with wpmec.Simulator(scenario, expert="proposed") as follower:
        step = follower.step(follower.reset().advice)
        while not step.done:
            step = follower.step(step.slot.advice)

    assert step.metrics["harvested_j"] > 0
    assert step.metrics["fingerprint"] == expected["fingerprint"][0]


def test_a_batch_gives_what_each_run_does_alone(simulator):
    with wpmec.Batch(2, STEERED) as batch:
        batch.reset(1)
        vectors, observed = batch.slot.downlink_vectors, batch.slot.observed
        for _ in range(4):
            metrics = batch.step([steers(batch.slot_of(k)) for k in (0, 1)])[3]

    for run in 0, 1:
        slot = simulator.reset(1 + run)
        assert (vectors[run] == slot.downlink_vectors).all()
        for name, values in slot.observed.items():
            assert np.array_equal(observed[name][run], values)
        for _ in range(4):
            slot, _, _, alone = simulator.step(steers(slot))
        assert metrics[run] == alone


def test_a_workbench_makes_the_gains_from_given_vectors(bench):
    vectors = np.arange(24).reshape(3, 2, 4) * (1e-3 - 2e-3j)
    vectors[:, 1, 2:] = 0
    slot = bench.slot(
        downlink_vectors=vectors, observed={"ap_xy_m": [[1, 2], [3, 4]]})

    assert (slot.downlink_vectors == vectors).all()
    assert slot.downlink == pytest.approx((abs(vectors)**2).sum(-1) / [4, 2])
    assert slot.observed["ap_xy_m"].tolist() == [[1, 2], [3, 4]]
    assert bench.violation(slot, steers(slot)) is None


def test_a_workbench_checks_flight_from_the_given_positions(bench):
    slot = bench.slot(observed={"ap_xy_m": [[0.5, 2], [1, 4]]})

    def flying(*velocity):
        return bench.violation(slot, Decision(controls={"velocity": velocity}))

    assert flying([-50, 0], [400, 0]) is None
    assert "x = -0.5 m, outside the area" in flying([-100, 0], [0, 0])


def test_a_workbench_takes_a_woken_slot_with_a_steered_beam():
    scenario = {
        "timing": {"harvest_usable": "at_once"},
        "access_points": {"count": 1, "antennas": 2, "beam": "steered"},
        "devices": {"count": 3, "battery_capacity": 2e-5}}
    with wpmec.Simulator(scenario) as run, wpmec.Workbench(scenario) as own:
        run.reset(seed=2)
        slot = run.step(Decision(wpt=(0, 3, 0.01), wake_at_s=0.005)).slot
        assert own.violation(slot, Decision()) is None


def test_a_workbench_passes_over_the_antennas_that_are_lacking(bench):
    assert bench.slot(uplink_vectors=1j).uplink.tolist() == [[4, 2]] * 3


def test_a_workbench_steers_its_beam_also_with_estimation_errors():
    scenario = {
        "network": {"estimation_error": 1},
        "timing": {"harvest_usable": "at_once"},
        "access_points": {"count": 1, "antennas": 2, "beam": "steered"},
        "devices": {"count": 1}}
    with wpmec.Workbench(scenario) as steered:
        slot = steered.slot(downlink_vectors=[0, 0.01])
        decision = Decision(slot.network.affordable_hz(1e-6), wpt=(0, 2, 0.01))
        assert steered.violation(slot, decision) is None


@pytest.mark.parametrize("fields, message", [
    ({"uplink": 1e-6}, "uplink follows from uplink_vectors"),
    ({"uplink_vectors": np.nan}, "must be finite"),
    ({"observed": {"place": 1}}, "cannot be set"),
])
def test_a_workbench_refuses_what_no_run_has(bench, fields, message):
    with pytest.raises(ValueError, match=message):
        bench.slot(**fields)


@pytest.mark.parametrize("decision, message", [
    (beamed([1, 1, 0, 0]), "sum to 2; they must sum to 1"),
    (beamed([np.nan, 1, 0, 0]), "NaN"),
    (beamed([1], ap=2), "names AP 2"),
    (Decision(controls={"velocity": 400}), "AP 0 flies at 565.685425 m/s"),
    (Decision(controls={"velocity": [[0, 0], [400, 0]]}), r"AP 1 .* \[11, 5"),
    (Decision(controls={"phases": 1}), "must be a multiple of 1.57079633"),
])
def test_a_run_and_a_workbench_name_the_broken_rule(
    simulator, bench, decision, message
):
    simulator.reset()
    with pytest.raises(wpmec.RunError, match=message) as failure:
        simulator.step(decision)

    assert str(failure.value).endswith(bench.violation(bench.slot(), decision))


@pytest.mark.parametrize("decision, message", [
    (beamed([1, 0]), r"the shape \(1, 2\); AP 0 takes 1 to 4 rows"),
    (beamed(np.full((4, 1), 0.5)), r"the shape \(4, 1\)"),
    (beamed(np.full((1, 1, 4), 0.5)), r"the shape \(1, 1, 4\)"),
    (beamed(np.eye(5, 4) / 2), r"the shape \(5, 4\)"),
    (beamed([]), r"the shape \(1, 0\)"),
    (beamed([0.5] * 4, ap=1), "AP 1 takes 1 to 2 rows"),
    (Decision(controls={"speed": 1}), "no control 'speed'; it has velocity,"),
    (Decision(controls={"velocity": [1, 2]}), r"have the shape \(2, 2\)"),
    (Decision(controls={"velocity": np.nan}), "velocity must be finite"),
    (Decision(controls={"phases": np.exp(1j * np.ones(5))}), "phases"),
])
def test_what_is_misshapen_is_refused_and_the_run_goes_on(
    simulator, decision, message
):
    simulator.reset()
    with pytest.raises((ValueError, TypeError), match=message):
        simulator.step(decision)

    assert simulator.step(beamed([0, 1j, 0, 0], ap=1)).slot.index == 1


def talk_json(*messages):
    """The simulator's answers to a program that sends these lines."""
    Path("s.yaml").write_text(json.dumps(STEERED))
    lines = [{"type": "reset", "seed": 1, "layout": True}, *messages]
    return subprocess.run(
        [os.environ["WPMEC"], "serve", "s.yaml"], capture_output=True,
        input="".join(f"{json.dumps(one)}\n" for one in lines), text=True)


def test_json_carries_the_same_numbers(simulator):
    weight = {"window": 0, "beam": 0, "real": 0}
    answers = talk_json({
        "wpt": {"ap": 0, "power_w": 2, "duration_s": 0.01},
        "beams": [
            {**weight, "antenna": 3, "imaginary": -0.8},
            {**weight, "antenna": 0, "real": 0.6, "imaginary": 0}],
        "controls": {"velocity": [[10, 20], [-30, 0]], "phases": None}})
    sent = json.loads(answers.stdout.splitlines()[-1])
    decision = beamed([0.6, 0, 0, -0.8j])
    decision.controls["velocity"] = [[10, 20], [-30, 0]]
    simulator.reset(1)
    slot = simulator.step(decision).slot

    assert sent["battery_j"] == slot.battery_j.tolist()
    assert sent["observed"]["ap_xy_m"] == slot.observed["ap_xy_m"].tolist()
    real, imaginary = np.array(sent["uplink_vectors"])
    assert (real + 1j * imaginary == slot.uplink_vectors).all()


@pytest.mark.parametrize("controls, message", [
    ({"speed": 1}, "no control of the channel; it has velocity, phases"),
    ({"velocity": [1, 2, 3]}, "3 values in controls.velocity"),
    ({"phases": [0, 0, None, 0, 0]}, "phases has NaN as its value 2"),
    ([1], "must be an object"),
])
def test_bad_controls_in_json_are_named(controls, message):
    answers = talk_json({"controls": controls})
    assert message in answers.stderr + answers.stdout.splitlines()[-1]
