import numpy as np
import pytest

gymnasium = pytest.importorskip("gymnasium")
check_env = pytest.importorskip("gymnasium.utils.env_checker").check_env


def make():
    return gymnasium.make("wpmec.gym:Wpmec-v1", settings={"slots": 10})


@pytest.mark.filterwarnings("error")
def test_the_environment_passes_gymnasiums_own_check():
    with make() as environment:
        check_env(environment.unwrapped)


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
