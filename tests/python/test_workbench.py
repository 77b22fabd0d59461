import numpy as np
import pytest
import wpmec
from wpmec import Decision, Task

SMALL = {
    "devices": {"count": 2, "deadline": "50 ms"},
    "access_points": {"count": 3}}


@pytest.fixture(scope="module")
def bench():
    with wpmec.Workbench(SMALL) as made:
        yield made


def test_a_slot_has_what_was_given_and_otherwise_the_runs_first(bench):
    gains, old = np.arange(6).reshape(2, 3) * 1e-6, Task(30, 0.02, True, 2)
    slot = bench.slot(
        index=7, uplink=gains, battery_j=1e-4, backlog_bits=[500, 0],
        tasks=[[], [old, Task(40, 0, False, None)]])
    with wpmec.Simulator(SMALL) as simulator:
        assert (slot.downlink == simulator.reset().downlink).all()

    assert slot.index == 7 and (slot.uplink == gains).all()
    assert slot.battery_j.tolist() == [1e-4, 1e-4]
    assert slot.backlog_bits.tolist() == [500, 70]
    assert slot.tasks == [
        [Task(500, 0, False, None)], [old, Task(40, 0, False, None)]]


def test_a_battery_may_be_emptied_but_not_overdrawn(bench):
    slot = bench.slot(battery_j=[1e-5, 2e-5], backlog_bits=1e6)
    hertz = bench.network.affordable_hz(slot.battery_j)

    assert bench.violation(slot, Decision(hertz, published={"a": 1})) is None
    assert "device 1" in bench.violation(slot, Decision(hertz * [1, 1.001]))


def test_the_verdict_is_that_of_a_run(bench):
    rng, verdicts = np.random.default_rng(0), []
    with wpmec.Simulator(SMALL) as simulator:
        for _ in range(40):
            simulator.reset()
            for _ in range(2):
                slot = simulator.step(Decision(wpt=(0, 3, 0.01))).slot
            spent_j = slot.battery_j * rng.uniform(0, 1.2)
            decision = Decision(
                slot.network.affordable_hz(spent_j), drops=[rng.integers(3)])
            verdicts.append(bench.violation(slot, decision))
            if verdicts[-1] is None:
                simulator.step(decision)
                continue
            with pytest.raises(wpmec.RunError) as failure:
                simulator.step(decision)
            assert str(failure.value).endswith(verdicts[-1])

    assert 5 < verdicts.count(None) < 35


@pytest.mark.parametrize("fields, message", [
    ({"battery": 1}, "'battery' cannot be set"),
    ({"task_counts": 1}, "'task_counts' cannot be set"),
    ({"battery_j": 1}, "but its battery holds"),
    ({"battery_j": np.nan}, "must be finite"),
    ({"backlog_bits": -1}, "at least 0"),
    ({"uplink": np.ones((3, 2))}, "has the shape"),
    ({"ambient_w": 1}, "needs a scenario with ambient energy"),
    ({"tasks": [[Task(1, 0, False, None)]]}, "a list for each device"),
    ({"tasks": [[Task(1, 0, False, 3)], []]}, "tasks.ap has 3"),
    ({"tasks": [[Task(1, 1, False, None)], []]}, "past its deadline"),
    ({"tasks": [[Task(1, 0, False, None)], []], "backlog_bits": 2}, "have 1"),
])
def test_a_state_that_no_run_has_is_refused(bench, fields, message):
    with pytest.raises(ValueError, match=message):
        bench.slot(**fields)

    assert bench.violation(bench.slot(), Decision()) is None
