import numpy as np
import pytest
import wpmec

gymnasium = pytest.importorskip("gymnasium")
checker = pytest.importorskip("gymnasium.utils.env_checker")


def make():
    return gymnasium.make("wpmec.gym:Wpmec-v1", settings={"slots": 10})


@pytest.mark.filterwarnings("error")
def test_the_environment_passes_gymnasiums_own_check():
    with make() as environment:
        checker.check_env(environment.unwrapped)


def test_four_in_processes_equal_four_in_turn():
    totals = []
    vector = gymnasium.vector
    for kind in (vector.SyncVectorEnv, vector.AsyncVectorEnv):
        environments = kind([make] * 4)
        environments.reset(seed=1)
        environments.action_space.seed(2)
        totals.append(sum(
            environments.step(environments.action_space.sample())[1]
            for _ in range(25)))
        environments.close()

    assert np.array_equal(*totals)
    assert len(set(totals[0])) == 4


@pytest.mark.parametrize("options", [
    {}, {"encoding": wpmec.Encoding("per_device", "assignment"),
         "reward": lambda step: step.slot.battery_j.sum() + step.done},
])
def test_the_vector_environment_equals_single_ones(options):
    seen = []
    for mode in ("sync", "vector_entry_point"):
        environments = gymnasium.make_vec(
            "wpmec.gym:Wpmec-v1", 3, mode, settings={"slots": 4},
            render_mode=None, **options)
        seen.append([environments.reset(seed=2**64 + 5)])
        environments.action_space.seed(2)
        seen[-1] += [
            environments.step(environments.action_space.sample())
            for _ in range(12)]
        assert seen[-1][-1][0] in environments.observation_space
        environments.close()

    assert seen[0][4][3].all() and "metrics" in seen[0][4][4]
    assert checker.data_equivalence(*seen, exact=True)
