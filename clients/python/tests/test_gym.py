from functools import partial

import gymnasium
import numpy as np
import pytest

import haltline
from haltline.gym import Shield
from scenes import PARKED, ROAD, VEHICLE


class Corridor(gymnasium.Env):
    """The action is the speed. A car is parked with its rear at 48 m."""

    action_space = gymnasium.spaces.Box(0, 12, (1,), np.float64)
    observation_space = gymnasium.spaces.Box(0, 1000, (1,), np.float64)

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.time = self.x = self.speed = 0.0
        return np.array([self.x]), {}

    def step(self, action):
        self.speed = float(action[0])
        self.x += self.speed * 0.1
        self.time += 0.1
        return np.array([self.x]), self.speed, self.x + VEHICLE.front > 48, self.time > 12, {}


def read_scene(env, action):
    plan = haltline.Trajectory([(env.x, 0), (env.x + 80, 0)], velocity=action[0])
    return {"time": env.time, "trajectory": plan, "speed": env.speed, "objects": [PARKED]}


def cap_action(env, action, decision):
    return np.minimum(action, decision.velocity_limit)


def shielded(**keywords):
    return Shield(Corridor(), read_scene, cap_action, vehicle=VEHICLE, **keywords)


def episode(env, action, seed=0):
    env.reset(seed=seed)
    infos, over = [], False
    while not over:
        _, _, terminated, truncated, info = env.step(action() if callable(action) else action)
        infos.append(info)
        over = terminated or truncated
    return terminated, infos


def test_any_environment_is_guarded_episode_after_episode(binary):
    assert episode(Corridor(), np.array([8.0]))[0]
    with shielded() as env:
        for _ in range(2):
            crashed, infos = episode(env, np.array([8.0]))
            assert not crashed
            assert 30 < env.unwrapped.x < 44
            assert (infos[-1]["cost"], infos[-1]["decision"].action) == (1, "stop")
            assert infos[-1]["shielded_action"] < 1


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("context", ["fork", "spawn"])
def test_vector_environments_beside_a_parent_that_is_connected(server, monitor, context):
    makers = [shielded, partial(shielded, server=server.address)]
    envs = gymnasium.vector.AsyncVectorEnv(makers, context=context)
    try:
        envs.reset(seed=0)
        for step in range(130):  # Past the end of an episode.
            envs.step_async(np.full((2, 1), 8.0))
            _, _, crashed, _, info = envs.step_wait(timeout=60)
            assert not crashed.any()
            if step == 100:
                assert info["cost"].tolist() == [1, 1]
                assert [decision.action for decision in info["decision"]] == ["stop", "stop"]
    finally:
        envs.close(terminate=True)
    assert monitor.check(time=0, trajectory=ROAD, speed=10).safe


def test_without_a_decision_the_environment_does_not_move(binary):
    with haltline.serve() as server, shielded(server=server.address) as env:
        env.reset()
        with pytest.raises(haltline.InvalidInputError, match="velocity"):
            env.step(np.array([np.nan]))
        assert env.unwrapped.time == 0


def test_another_environment_needs_both_functions():
    with pytest.raises(haltline.InvalidInputError, match="cap_action"):
        Shield(Corridor(), read_scene)


def highway(name, **config):
    gymnasium.register_envs(pytest.importorskip("highway_env"))
    return gymnasium.make(name, config={"duration": 12, **config})


@pytest.mark.parametrize(
    ("kind", "action"),
    [
        ({"type": "DiscreteMetaAction"}, 3),
        ({"type": "ContinuousAction"}, np.array([0.5, 0])),
        ({"type": "DiscreteAction"}, 7),
    ],
)
def test_highway_env_with_the_foot_down(server, kind, action):
    assert episode(highway("highway-fast-v0", action=kind, lanes_count=1), action)[1][-1]["crashed"]
    with Shield(highway("highway-fast-v0", action=kind, lanes_count=1), server=server.address) as env:
        infos = episode(env, action)[1]
    assert not infos[-1]["crashed"]
    assert np.mean([info["speed"] for info in infos]) > 10


def test_a_lane_change_into_a_car_is_called_off(server):
    with Shield(highway("highway-fast-v0", lanes_count=2, initial_lane_id=0), server=server.address) as env:
        for gap, taken in [(0, 1), (150, 2)]:
            env.reset(seed=0)
            ego, other = env.unwrapped.road.vehicles[:2]
            env.unwrapped.road.vehicles = [ego, other]
            other.position, other.speed = ego.position + np.array([gap, 4]), ego.speed
            other.on_state_update()
            info = env.step(2)[-1]
            assert (info["shielded_action"], info["cost"]) == (taken, taken == 1)


@pytest.mark.parametrize("name", ["intersection-v0", "roundabout-v0", "merge-v0"])
def test_on_an_empty_road_the_lane_map_holds_nobody_up(server, name):
    with Shield(highway(name, spawn_probability=0), server=server.address) as env:
        env.reset(seed=1)
        for _ in range(11):
            env.unwrapped.road.vehicles = [env.unwrapped.vehicle]
            assert env.step(1)[-1]["decision"].findings == ()
