"""Batches, the rate formula and the frames, all through the layout."""
import json
import struct

import numpy as np
import pytest
import wpmec
from wpmec import _wire

RICH = {
    "slots": 12,
    "network": {"access": "fdma", "wpt_sources": 2},
    "access_points": {"count": 3},
    "devices": {"count": 4, "deadline": "35 ms", "initial_energy": "100%"},
    "ambient": {"type": "uniform", "max": 1e-4},
}


def everything(slot):
    """Runs and slots differ in how long each list is."""
    decision = wpmec.Decision(cpu_hz=slot.rng.uniform(0, 1e7, 4))
    for ap in range(slot.rng.integers(3)):
        decision.transfer_power(ap, 1 + ap, 2e-3)
    for device in range(slot.rng.integers(4)):
        share = None if device == 1 else 0.1 + 0.1 * device
        decision.upload(device, 2, 1e-5, 1e-3, share)
    for _ in slot.tasks[3][:slot.rng.integers(3)]:
        decision.drop(3)
    return decision


def seen(slot):
    return {
        name: value.tolist() if isinstance(value, np.ndarray) else value
        for name, value in vars(slot).items()
        if name not in ("network", "rng")}


def test_a_batch_sees_and_decides_all_that_single_runs_do():
    with wpmec.Batch(3, RICH, tasks=True) as batch:
        batch.reset(5)
        states, done = [], False
        while not done:
            slots = [batch.slot_of(run) for run in range(3)]
            states.append(list(map(seen, slots)))
            assert batch.slot.tasks == [slot.tasks for slot in slots]
            _, _, done, metrics = batch.step(list(map(everything, slots)))

    with wpmec.Simulator(RICH) as simulator:
        for run in range(3):
            slot = simulator.reset(5 + run)
            for state in states:
                assert seen(slot) == state[run]
                slot, _, _, alone = simulator.step(everything(slot))
            assert alone == metrics[run]
            assert alone["tasks_dropped_by_scheduler"] > 0


def test_a_batch_counts_its_decisions_and_lists_tasks_only_if_asked():
    with wpmec.Batch(2, RICH) as batch:
        with pytest.raises(ValueError, match="1 decisions for 2 runs"):
            batch.step([wpmec.Decision()])
        batch.step([wpmec.Decision()] * 2)

        assert batch.slot.task_counts.all() and batch.slot.tasks == ()


def test_the_rate_with_a_share_and_interference_is_the_kernels():
    with wpmec.Simulator({
        "network": {"access": "fdma", "shared_band": True},
        "access_points": {"count": 2},
        "devices": {"count": 2, "initial_energy": "100%"},
        "arrivals": {"scale": 1000},
    }) as simulator:
        simulator.reset()
        slot = simulator.step(wpmec.Decision()).slot
        decision = wpmec.Decision()
        decision.upload(0, 0, 1e-3, 0.01, share=0.25)
        decision.upload(1, 1, 2e-3, 0.01)
        after = simulator.step(decision).slot

    sent = slot.backlog_bits + after.arrived_bits - after.backlog_bits
    heard = 0.25 * 2e-3 * slot.uplink[1, 0]
    rate = slot.network.bits_per_second
    assert sent[0] == pytest.approx(
        0.01 * rate(1e-3, slot.uplink, [0.25, 1], heard)[0, 0], rel=1e-6)
    assert not rate(1e-3, slot.uplink, share=0).any()


def test_the_short_cut_writes_what_the_layout_says():
    with wpmec.Simulator(RICH) as simulator:
        slot, codec = simulator.reset(), simulator._codec.decisions
        decisions = [everything(slot) for _ in range(100)] + [wpmec.Decision()]
    usual = [one for one in decisions if codec.write_usual(one)]

    assert any(one.wpt and one.uploads == [] for one in usual)
    usual.append(wpmec.Decision(1e6, (1., 2., 3.), [(0., 1., 2., 3.)] * 2))
    for decision in usual:
        assert codec.write_usual(decision) == codec.write([decision])


def test_a_share_that_is_no_number_is_not_taken_for_none():
    decision = wpmec.Decision()
    decision.upload(0, 0, 1e-5, 1e-3, share=np.nan)
    with wpmec.Simulator(RICH) as simulator:
        simulator.reset()
        with pytest.raises(ValueError, match="share is NaN"):
            simulator.step(decision)


@pytest.mark.parametrize("options, tasks", [([], 4), (["--batch", "1"], 0)])
def test_a_client_that_does_not_ask_gets_protocol_1(options, tasks):
    link = wpmec._link.Link(wpmec._objects.Arguments(RICH, None), (), options)
    start = json.loads(link.exchange(_wire.json_frame({"type": "reset"})))
    link.exchange()
    slot = link.exchange(_wire.frame(_wire.DECISION, bytes(8 * (3 + 4))))
    link.close()

    assert "layout" not in start
    assert len(slot) == 8 * (2 + 5 * 4 + 3 + 2 * 3 * 4 + 4 * tasks)


@pytest.mark.parametrize("lengths, message", [
    ((0, 1), "call for 176"), ((-1, 0), "-1 as the length of wpt"),
    ((1e300, 0), "a decision of 112 bytes")])
def test_a_frame_that_does_not_fit_the_layout_is_refused(lengths, message):
    with wpmec.Simulator(RICH) as simulator:
        simulator.reset()
        with pytest.raises(wpmec.InputError, match=message):
            simulator._link.exchange(_wire.frame(
                _wire.DECISION, struct.pack("<40x2d56x", *lengths)))
