"""Windows with starts, and schedulers that are woken within the slot."""
import pickle

import numpy as np
import pytest
import wpmec

BUSY = {
    "slots": 15,
    "timing": {
        "downloads": "scheduled", "decision_delay": "0.2 ms",
        "switch_time": "0.1 ms"},
    "network": {"access": "fdma"},
    "access_points": {"count": 2, "download_power": 1},
    "devices": {
        "count": 3, "deadline": "15 ms", "initial_energy": "50%",
        "result_ratio": 0.1},
    "arrivals": {"type": "poisson", "tasks_per_slot": 1, "at": "any_time"},
}
EVENTS = ["arrival", "sent", "done", "drop", "channel", "full", "off", "on"]


def placed(wake_on=()):
    """Device 0 uploads twice, with two shares, and the WPT comes between."""
    decision = wpmec.Decision(cpu_hz=[0, 0, 1e7 / 3], wake_on=wake_on)
    decision.upload(0, 0, 1e-4 / 3, 0.002, share=0.3, start_s=0.001)
    decision.upload(0, 0, 1e-4 / 7, 0.002, share=0.6, start_s=0.007)
    decision.transfer_power(0, 1 / 3, 0.001, start_s=0.004)
    decision.transfer_power(0, 2 / 3, 0.001, start_s=0.0055)
    decision.upload(1, 1, 1e-4, 0.003)
    decision.download(1, 1, 0.5, 0.004)
    decision.compute(1, 2e7, 0.003, start_s=0.005)
    return decision


def keeps_the_plan(slot):
    return slot.plan if slot.causes else placed(EVENTS)


def play(simulator, decide, seed=1):
    slots, metrics = [simulator.reset(seed)], None
    while metrics is None:
        slot, _, _, metrics = simulator.step(decide(slots[-1]))
        slots.append(slot)
    return slots, metrics


@pytest.fixture(scope="module")
def simulator():
    with wpmec.Simulator(BUSY) as started:
        yield started


def test_the_plan_is_what_will_be_left_and_can_be_edited(simulator):
    slot = simulator.reset()
    assert (slot.now_s, slot.causes, slot.plan.uploads) == (0, [], [])
    assert slot.network.decision_delay_s == 0.0002
    assert slot.network.scheduled_downloads
    assert slot.network.arrivals_at_any_time.all()
    decision = placed()
    decision.wake_at_s = 0.0018
    slot = simulator.step(decision).slot
    plan = pickle.loads(pickle.dumps(slot)).plan

    assert (slot.index, slot.now_s, slot.causes) == (0, 0.0018, ["time"])
    assert plan.uploads[0] == pytest.approx(
        (0, 0, 1e-4 / 3, 1e-3, 0.3, 2e-3, None, None))
    assert plan.uploads[1].share == 0.6 and plan.wpt.start_s == 0.004
    assert plan.downloads[0].start_s == pytest.approx(0.0033)
    assert plan.computes == [(1, 2e7, 0.003, 0.005)]

    plan.uploads = [one for one in plan.uploads if one.device != 0]
    plan.wpt = plan.wpt._replace(power_w=3)
    plan.cpu_hz[0], plan.wake_at_s = 1e6, 0.0039
    slot = simulator.step(plan).slot
    assert (slot.plan.uploads, slot.plan.cpu_hz[0]) == ([], 1e6)
    slot.plan.wake_at_s = 0.0045
    assert simulator.step(slot.plan).energy_j == pytest.approx(3 * 0.0005)


def test_returning_the_plan_changes_nothing_not_even_the_reward(simulator):
    woken, metrics = play(simulator, keeps_the_plan)
    plain, expected = play(simulator, lambda slot: placed())

    assert len(plain) == 16 and len(woken) > 60
    assert metrics == expected
    for news in (
        lambda slot: slot.previous_energy_j,
        lambda slot: slot.arrived_bits.sum(),
        lambda slot: slot.dropped_bits.sum(),
        wpmec._batch.energy_and_backlog,
    ):
        total = sum(map(news, plain))
        assert total and sum(map(news, woken)) == pytest.approx(total, 1e-12)


def test_a_function_that_publishes_may_return_the_plan(simulator):
    def publishing(slot):
        decision = keeps_the_plan(slot)
        if not slot.causes:
            decision.published["level"] = slot.battery_j
        return decision

    results = wpmec.run(
        BUSY, {"scheduler": publishing, "seed": 1},
        record=["decisions", "events"])
    assert "arrival" in set(results.events(0)["cause"])
    assert np.nanmax(results.decisions(0)["wake"]) > 1
    expected = play(simulator, keeps_the_plan)[1]["fingerprint"]
    assert list(results.runs["fingerprint"]) == [expected]


def test_a_batch_whose_runs_drift_apart_gives_what_each_does_alone(simulator):
    rewards, arrived, metrics = [], 0, None
    with wpmec.Batch(3, BUSY) as batch:
        batch.reset(1)
        while metrics is None:
            _, reward, _, metrics = batch.step(
                [keeps_the_plan(batch.slot_of(run)) for run in range(3)])
            rewards.append(reward)
            arrived += batch.slot.arrived_bits.sum(1)

    lengths = set()
    for run, got in enumerate(np.transpose(rewards).tolist()):
        slots, alone = play(simulator, keeps_the_plan, 1 + run)
        own = list(map(wpmec._batch.energy_and_backlog, slots[1:]))
        assert got == own + [0] * (len(got) - len(own))
        assert (metrics[run], arrived[run]) == (alone, alone["arrived_bits"])
        lengths.add(len(own))
    assert len(lengths) > 1


@pytest.mark.parametrize("encoding, settings", [
    (wpmec.Encoding(wake_on=EVENTS), {"network.swipt": False}),
    (wpmec.Encoding(wake_on=EVENTS), {"timing.harvest_usable": "at_once"}),
    (wpmec.Encoding("per_device", "assignment", wake_on="arrival"), {}),
])
def test_any_action_is_feasible_at_a_wake(encoding, settings):
    settings = {
        "timing.downloads": "window", "timing.download_window": "1 ms",
        "devices.initial_energy": "1 uJ", "devices.circuit_power": "1 uW",
        **settings}
    random, metrics, actions = np.random.default_rng(1), None, []
    with wpmec.Batch(8, BUSY, settings, encoding=encoding) as batch:
        batch.reset(1)
        shape = 8, batch.action_size
        while metrics is None:
            actions.append(
                random.uniform(-1, 2, shape) if encoding.action == "full"
                else random.integers(4, size=shape))
            seen, _, _, metrics = batch.step(actions[-1])
            assert seen.reshape(8, -1)[:, -1] == pytest.approx(
                batch.slot.now_s / 0.01)

    own = (action[0] for action in actions)
    with wpmec.Simulator(BUSY, settings) as single:
        slots, alone = play(single, lambda at: encoding.decode(at, next(own)))
    assert len(slots) > 40 and alone == metrics[0]


def test_an_expert_that_never_asked_to_be_woken_keeps_its_plan():
    def follows(slot):
        slot.advice.wake_on = ["arrival"]
        return slot.advice

    settings = {"timing.downloads": "window", "devices.result_ratio": 0}
    with wpmec.Simulator(BUSY, settings, expert="max-weight") as advised:
        slots, woken = play(advised, follows)
        _, plain = play(advised, lambda slot: slot.advice)

    assert len(slots) > 40 and woken == pytest.approx(
        {**plain, "fingerprint": woken["fingerprint"]}, rel=1e-9)


def test_a_workbench_checks_a_decision_within_the_slot():
    decision = wpmec.Decision()
    decision.transfer_power(0, 1, 0.002, start_s=0.005)
    with wpmec.Workbench(BUSY) as bench:
        early = bench.slot(now_s=0.004, causes=["arrival", "done"])
        late = bench.slot(now_s=0.006)

        assert (early.causes, late.causes) == (["arrival", "done"], ["time"])
        assert bench.violation(early, decision) is None
        assert "takes effect at 0.0062 s" in bench.violation(late, decision)
        with pytest.raises(ValueError, match="before 0.0098 s"):
            bench.slot(now_s=0.0099)


def test_mistakes_are_named(simulator):
    simulator.reset()
    with pytest.raises(TypeError, match="no 'start'; it has .*start_s"):
        wpmec.Decision().upload(0, 0, 1e-3, 1e-3, start=0.001)
    with pytest.raises(ValueError, match="wake_on has 'arrivals'"):
        simulator.step(wpmec.Decision(wake_on="arrivals"))
    with pytest.raises(ValueError, match="wake_at_s is NaN"):
        simulator.step(wpmec.Decision(wake_at_s=np.nan))


def test_a_scheduler_that_runs_wild_is_stopped():
    with wpmec.Simulator({"devices": {"count": 2}}) as simulator:
        with pytest.raises(wpmec.RunError, match="wakes itself without end"):
            play(simulator, lambda slot: wpmec.Decision(wake_at_s=slot.now_s))
        many = wpmec.Decision(computes=[(0., 1e6, 1e-9)] * 1_000_000)
        with pytest.raises(wpmec.RunError, match="has 1000000 windows"):
            play(simulator, lambda slot: many)
