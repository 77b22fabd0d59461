import datetime

import wpmec


def test_a_length_may_be_a_time_and_noise_a_density():
    with wpmec.Simulator({
        "slots": datetime.timedelta(seconds=0.05),
        "access_points": {"noise_power": "-170 dBm/Hz"},
    }) as simulator:
        slot = simulator.reset(seed=1)
        assert abs(slot.network.noise_power_w[0] / 1e-15 - 1) < 1e-12
        ends = [simulator.step(wpmec.Decision()).done for _ in range(5)]
        assert ends == [False] * 4 + [True]


def test_cases_may_hold_a_function_and_a_moving_group(tmp_path):
    def idle(slot):
        return wpmec.Decision()

    runs = wpmec.run({"slots": "0.1 s", "sweep": [
        {"devices.count": 2, "scheduler": idle},
        {"devices.count": 3, "devices.mobility": {"max_speed": 2}},
    ]}, out=tmp_path / "out", report=False).runs
    assert list(runs["devices.count"]) == [2, 3]
    assert runs["harvested_j"][0] == 0 < runs["harvested_j"][1]
