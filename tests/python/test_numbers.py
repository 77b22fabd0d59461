"""Complex and masked values are refused wherever they would be changed."""
import numpy as np
import pytest
import wpmec

SMALL = {"slots": 2, "devices": {"count": 2}, "access_points": {"count": 1}}


def masked(*shape):
    return np.ma.masked_array(np.zeros(shape), True)


def imaginary(*shape):
    return np.full(shape, 1e-3j)


FLAWS = pytest.mark.parametrize(
    "flawed, word", [(masked, "masked"), (imaginary, "complex")])


@FLAWS
def test_models_refuse_them(flawed, word):
    for key, value in [
        ("arrivals", flawed(2, 2)), ("ambient", flawed(2)),
        ("arrivals", [np.zeros(2), flawed(2)]),
        ("arrivals", np.array([0.0, flawed()[()]], object)),
        ("channel", (np.ones((2, 1)), flawed(2, 1))),
        ("sweep.channel", [flawed(2, 1)]),
        ("channel", lambda *given: flawed(2, 1)),
    ]:
        with pytest.raises(wpmec.InputError, match=f"{key[-7:]} .* {word}"):
            wpmec.run(SMALL, {key: value}, report=False)


@FLAWS
def test_settings_refuse_them(flawed, word):
    for settings in [
        {"arrivals.scale": flawed(1)[0]}, {"sweep.seed": flawed(2)},
        {"scheduler": {"type": "external", "parameters": {"w": [flawed(2)]}}},
    ]:
        with pytest.raises((wpmec.InputError, TypeError), match=word):
            wpmec.run(SMALL, settings)


@FLAWS
def test_decisions_and_actions_refuse_them(flawed, word):
    one, decision = flawed(1)[0], wpmec.Decision()
    with wpmec.Simulator(SMALL) as simulator, wpmec.Batch(2, SMALL) as batch:
        slot = simulator.reset()
        for attempt in [
            lambda: simulator.step(wpmec.Decision(flawed(2))),
            lambda: simulator.step(wpmec.Decision(wpt=(0, one, 0))),
            lambda: simulator.step(wpmec.Decision(uploads=[(0, 0, one, 0)])),
            lambda: simulator.step(wpmec.Decision(drops=[one])),
            lambda: decision.transfer_power(0, one, 0),
            lambda: decision.upload(0, 0, 0, 0, share=one),
            lambda: slot.network.cpu_energy_j(flawed(2)),
            lambda: slot.network.bits_per_second(flawed(2), slot.uplink),
            lambda: wpmec.Encoding().decode(slot, flawed(batch.action_size)),
            lambda: batch.step(flawed(2, batch.action_size)),
        ]:
            with pytest.raises(ValueError, match=word):
                attempt()


@pytest.mark.parametrize("bits", [
    np.ma.masked_greater([100, 200], 1000), np.array([100, 200], complex)])
def test_an_array_that_loses_nothing_is_taken(bits):
    results = wpmec.run(SMALL, {"arrivals": bits}, report=False)

    assert results.runs["arrived_bits"] == 600
