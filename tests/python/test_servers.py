"""Tasks, servers and the cloud, as a user of the package meets them."""
import copy
import pickle
import types

import numpy as np
import pytest
import wpmec

# Each device gets a task of 1,000 bits in every slot, and sends it in 1 ms.
CLOUD = {
    "slots": 4,
    "network": {"bandwidth": 1e6},
    "access_points": {
        "count": 2, "cpu_frequency": 1e8, "sharing": "scheduler",
        "backhaul": {"rate": 5e5, "latency": 0.003}},
    "cloud": {"cpu_frequency": 1e8},
    "devices": {
        "count": 3, "offloading": "binary", "overhead": 1,
        "initial_energy": "100%"},
    "channel": {"type": "fixed", "uplink": 1e-6, "downlink": 1e-3},
    "arrivals": {"type": "constant", "bits": 1000},
}


def decide(slot):
    decision = wpmec.Decision()
    if slot.index == 1:
        first, second, third = (own[0].id for own in slot.tasks)
        decision.place(first, np.int64(0), "cloud")
        decision.place(second, 1)
        decision.serve(second, 5e7)
        decision.drop_task(third)
        decision.upload(0, 0, 1e-3, 1e-3)
        decision.upload(1, 1, 1e-3, 1e-3)
    return decision


def away(slot):
    return [
        (one.id, one.place, one.ap, one.server, round(one.cycles))
        for one in slot.offloaded_tasks]


AWAY = [(0, "cloud", 0, "cloud", 600_000), (1, "edge", 1, 1, 550_000)]


def third_slot(**options):
    with wpmec.Simulator(CLOUD, **options) as simulator:
        slot = simulator.reset()
        for _ in range(2):
            slot = simulator.step(decide(slot)).slot
    return slot


@pytest.mark.parametrize("duplicate", [
    lambda slot: slot, copy.copy, copy.deepcopy,
    lambda slot: pickle.loads(pickle.dumps(slot))])
def test_a_slot_and_its_copies_show_the_tasks_wherever_they_are(duplicate):
    slot = duplicate(third_slot())

    assert away(slot) == AWAY
    assert [own[0].id for own in slot.tasks] == [3, 4, 5]
    assert [(one.id, one.dropped) for one in slot.ended_tasks] == [(2, True)]
    assert slot.cloud_backlog_cycles == pytest.approx(6e5)
    assert slot.tasks[0][0].deadline_s == np.inf


def test_a_study_records_each_task():
    results = wpmec.run(CLOUD, {"scheduler": decide}, record=["tasks"])
    table = results.tasks()

    assert list(table["place"][:2]) == ["cloud", "edge"]
    assert list(table["end_s"][:3]) == pytest.approx([0.029, 0.031, 0.01])
    assert list(table["outcome"]) == ["done"] * 2 + ["dropped"] + ["open"] * 9


@pytest.mark.parametrize("tasks", [False, True])
def test_a_batch_takes_orders_and_lists_open_tasks_on_request(tasks):
    order = decide(types.SimpleNamespace(index=1, tasks=[
        [wpmec.Task(1000, 0, False, None, id=id)] for id in range(3)]))
    with wpmec.Batch(2, CLOUD, tasks=tasks) as batch:
        batch.step([wpmec.Decision()] * 2)
        batch.step([wpmec.Decision(), order])

        assert away(batch.slot_of(0)) == []
        assert away(batch.slot_of(1)) == (AWAY if tasks else [])
        assert batch.slot_of(1).ended_tasks[0].id == 2
        assert batch.slot.cloud_backlog_cycles == pytest.approx([0, 6e5])


def test_an_experts_advice_can_be_extended_by_orders():
    fifo = {"access_points.sharing": "fifo"}
    with wpmec.Simulator(CLOUD, fifo, expert="edf") as simulator:
        slot = simulator.step(simulator.reset().advice).slot
        slot.advice.drop_task(slot.tasks[1][0].id)
        slot = simulator.step(slot.advice).slot

    assert [one.id for one in slot.ended_tasks if one.dropped] == [1]


def test_a_workbench_keeps_given_ids_and_checks_orders():
    with wpmec.Workbench(CLOUD) as bench:
        slot = bench.slot(
            tasks=[[wpmec.Task(1000, 0, False, None, id=7)], [], []],
            offloaded_tasks=[wpmec.Task(
                0, 0.01, False, 1, device=2, id=3, size_bits=1000,
                cycles=4e5, place="edge")])

        def violation(order, *arguments, on=slot):
            decision = wpmec.Decision()
            getattr(decision, order)(*arguments)
            return bench.violation(on, decision)

        assert slot.tasks[0][0].id == 7
        assert away(slot) == [(3, "edge", 1, 1, 400_000)]
        assert slot.edge_backlog_cycles.tolist() == [0, 4e5]
        assert violation("place", 7, 0, "cloud") is None
        assert violation("serve", 3, 1e8) is None
        assert "task 3 is served at" in violation("serve", 3, 2e8)
        assert "task 3 has been begun" in violation("place", 3)
        assert "task 8" in violation("drop_task", 8)
        assert violation("serve", 1, 1e8, on=third_slot()) is None


@pytest.mark.parametrize("server", ["fog", -2])
def test_a_server_that_is_none_is_refused(server):
    decision = wpmec.Decision()
    decision.place(0, 0, server)
    with wpmec.Simulator(CLOUD) as simulator:
        simulator.reset()
        with pytest.raises(ValueError, match="cloud"):
            simulator.step(decision)


@pytest.mark.parametrize("encoding", [
    wpmec.Encoding(), wpmec.Encoding("per_device", "assignment", V=0),
    wpmec.Encoding("per_device", wake_on=["arrival", "done"])])
def test_the_other_encodings_stay_valid_or_refuse(encoding):
    settings = {
        "slots": 20, "access_points.sharing": "tasks",
        "access_points.cores": 2, "access_points.forward_above": 0.001,
        "devices.max_cpu_frequency": 1e7, "devices.buffer_tasks": 3,
        "arrivals": {
            "type": "poisson", "at": "any_time",
            "cycles_per_bit": {"uniform": [100, 2000]},
            "deadline": {"exponential": 0.1}}}
    random = np.random.default_rng(1)
    with wpmec.Batch(3, CLOUD, settings, encoding=encoding) as batch:
        shape, done = (3, batch.action_size), False
        while not done:
            observations, _, done, metrics = batch.step(
                random.uniform(-1, 1, shape) if encoding.action == "full"
                else random.integers(4, size=shape))
            assert np.isfinite(observations).all()

    assert all(run["cloud_bits"] > 0 for run in metrics)
    with pytest.raises(ValueError, match="sharing: scheduler"):
        encoding.decide(third_slot(), lambda _: np.zeros(shape[1]))


def test_a_learner_sees_an_edge_backlog_against_all_the_cores():
    settings = {"access_points.sharing": "fifo", "access_points.cores": 4}
    with wpmec.Workbench(CLOUD, settings) as bench:
        slot = bench.slot(edge_backlog_cycles=[4e6, 12e6])
    seen = wpmec.Encoding("per_device").encode(slot)
    assert seen[0, -2:] == pytest.approx([1 / 2, 3 / 4])
