"""Complex vectors as a channel, from arrays and functions."""
import numpy as np
import pytest
import wpmec

SHAPE = (4, 3, 2, 5)
H = np.arange(1, 121).reshape(SHAPE) * (1 - 2j) / 1000


def seen(channel, antennas=5):
    slots = []

    def watch(slot):
        slots.append(np.array([slot.uplink_vectors, slot.downlink_vectors]))
        return wpmec.Decision()

    wpmec.run({
        "slots": 4, "devices": {"count": 3},
        "access_points": {"count": 2, "antennas": antennas},
        "channel": channel, "scheduler": watch}, report=False)
    return np.array(slots).swapaxes(0, 1)


@pytest.mark.parametrize("channel, uplink, downlink", [
    (H, H, H),
    ((H, H[0].conj()), H, H[[0] * 4].conj()),
    (lambda network, slots, rng: H[:slots] * 1j, H * 1j, H * 1j),
])
def test_a_scheduler_sees_the_vectors_given(channel, uplink, downlink):
    np.testing.assert_array_equal(seen(channel), [uplink, downlink])


def test_one_antenna_has_the_gains_of_its_amplitudes():
    np.testing.assert_allclose(seen(H[..., :1], 1)[0], abs(H[..., :1]))


@pytest.mark.parametrize("channel, antennas, message", [
    (abs(H[..., 0]), 5, "gives no vectors, which 5 antennas need"),
    (abs(H), 5, "give complex amplitudes"),
    (H, 4, r"\(4, 3, 2, 4\) as \[slot, device, ap, antenna\]"),
    (H, 1, r"\(4, 3, 2, 1\) as \[slot, device, ap, antenna\]"),
    (H[..., 0], 1, "has complex values"),
])
def test_what_does_not_fit_is_refused(channel, antennas, message):
    with pytest.raises(wpmec.InputError, match=message):
        seen(channel, antennas)
