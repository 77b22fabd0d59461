"""The studies in scenarios/receivers, against their closed forms."""
from pathlib import Path

import numpy as np
import pytest
import wpmec

FOLDER = Path(__file__).parents[2] / "scenarios" / "receivers"


def summary_of(name, settings):
    return wpmec.run(FOLDER / f"{name}.yaml", settings, report=False).summary


def test_the_rate_energy_region_is_that_of_zhou_zhang_and_ho():
    table = summary_of(
        "rate-energy", {"sweep.scheduler.parameters.share": [0.25, 0.9]})
    share = table["scheduler.parameters.share"]
    kept = 1 - share
    rate = 1e6 * np.where(
        table["scheduler"] == "power splitting",
        np.log2(1 + 100 * kept / (kept + 1)), kept * np.log2(1 + 100 / 2))
    one_result = 1e3 * np.log2(1 + 0.03 * 1e-4 / 1e-6)

    assert table["harvested_j_mean"] == pytest.approx(0.6 * share * 100e-6)
    assert table["throughput_bps_mean"] == pytest.approx(rate, abs=one_result)


def with_margin(margin_db, delay_s, doppler_hz):
    """Outage and bit/s/Hz. Given the seen gain, the later one is Rician."""
    angles = (np.arange(1000) + 0.5) * np.pi / 1000
    rho = np.cos(2 * np.pi * doppler_hz * delay_s * np.sin(angles)).mean()
    seen = (np.arange(1000)[:, None] + 0.5) * 4 / 1000
    weight = 2 * seen * np.exp(-seen**2) * 4 / 1000
    needed = seen * 10 ** (-margin_db / 20)
    later, spread = needed * (np.arange(1000) + 0.5) / 1000, 1 - rho**2
    density = 2 * later / spread * np.i0(2 * rho * seen * later / spread) * (
        np.exp(-(later**2 + (rho * seen)**2) / spread))
    lost = density.mean(axis=1, keepdims=True) * needed
    rate = np.log2(1 + 100 * needed**2)
    return (weight * lost).sum(), (weight * (1 - lost) * rate).sum()


def test_a_rate_margin_loses_the_packets_that_clarkes_model_says():
    table = summary_of("rate-margin", {
        "replications": 10, "sweep.network.rate_margin": ["1 dB", "5 dB"],
        "sweep.timing.decision_delay": ["3 ms", "8 ms"],
        "sweep.channel.doppler": ["30 Hz"]})
    outage, rate = np.transpose([
        with_margin(margin, delay, 30)
        for margin in (1, 5) for delay in (3e-3, 8e-3)])

    closed_forms = {"outage_ratio": outage, "throughput_bps": 1e5 * rate}
    for name, exact in closed_forms.items():
        mean, high = table[f"{name}_mean"], table[f"{name}_ci95_high"]
        assert np.all(abs(mean - exact) < 2 * (high - mean))


def test_each_way_to_send_is_at_its_own_optimum():
    table = summary_of(
        "backscatter", {"sweep.access_points.max_wpt_power": [0.1, 2]})
    on = np.linspace(0, 1, 100_000, endpoint=False)

    def best(snr, reflect):
        sent = 0.6 * (1 - reflect) * snr * on / (1 - on)
        return np.max(
            on * np.log2(1 + reflect * snr) + (1 - on) * np.log2(1 + sent))

    expected = []
    for snr in (0.1, 2):
        most = min(1, (2**0.25 - 1) / snr)
        expected += [
            best(snr, 0), min(0.25, np.log2(1 + snr)),
            max(best(snr, reflect) for reflect in np.linspace(0, most, 21))]
    assert table["throughput_bps_mean"] / 1e6 == pytest.approx(
        expected, rel=1e-4)
