import asyncio
import math

import numpy as np
import pytest

import haltline
from haltline import Member, Object, Trajectory
from haltline._fleet import _fill_member
from haltline.v1.fleet_pb2 import FleetMember
from scenes import PARKED, ROAD, VEHICLE


def test_decisions_equal_those_of_single_calls(client):
    random = np.random.default_rng(2)
    starts = [(25.0 * k, 2.3 * (k % 2), math.pi * (k % 2), random.uniform(2, 20)) for k in range(16)]
    fleet, singles = ([client.monitor(vehicle=VEHICLE) for _ in starts] for _ in range(2))
    actions = set()
    for time in np.arange(0, 1.5, 0.25):
        cars = [Object(k, x + v * time * math.cos(yaw), y, yaw, v, 5, 2) for k, (x, y, yaw, v) in enumerate(starts)]
        plans = [[(car.x, car.y), (car.x + 60 * math.cos(car.yaw), car.y)] for car in cars]
        members = [Member(fleet[k], plans[k], speed=car.velocity, object_id=k) for k, car in enumerate(cars)]
        cars.append(Object("parked", 390, 0, 0, 0, 5, 2))
        together = client.check_fleet(members, time=time, objects=cars)
        assert together == [
            singles[k].check(time=time, trajectory=plans[k], speed=car.velocity, objects=cars[:k] + cars[k + 1 :])
            for k, car in enumerate(cars[:-1])
        ]
        actions |= {decision.action for decision in together}
    assert actions == {"proceed", "slowdown", "stop"}


def test_each_bad_member_gets_its_own_error(server, client):
    good, misshapen, refused, closed = (client.monitor() for _ in range(4))
    closed.close()
    with server.connect() as other:
        members = [
            Member(misshapen, [1, 2, 3], speed=10),
            Member(refused, [(0, 0), (50, 0), (math.inf, 0)], speed=10),
            Member(good, ROAD, speed=10),
            Member(good, ROAD, speed=10),
            Member(closed, ROAD, speed=10),
            Member(other.monitor(), ROAD, speed=10),
        ]
        decisions = client.check_fleet(members, time=5, objects=[])
    assert decisions.pop(2).safe
    for decision, words in zip(decisions, ["rows of", "finite", "earlier member", "closed", "another"], strict=True):
        assert (decision.action, decision.velocity_limit, decision.safe) == ("stop", 0, False)
        assert words in decision.error
    assert refused.check(time=0, trajectory=ROAD, speed=10).safe  # Its clock has not moved to 5.


def test_what_is_wrong_for_all_raises_and_changes_nothing(client, monitor):
    members = [Member(monitor, ROAD, speed=10)]
    for keywords, message in [
        ({"objects": [Object(1, 0, 0, length=-1)]}, "length"),
        ({"speed": 1}, "unknown name 'speed'"),
    ]:
        with pytest.raises(haltline.InvalidInputError, match=message):
            client.check_fleet(members, time=5, **keywords)
    with pytest.raises(haltline.InvalidInputError, match=r"members\[0\]: must be a haltline.Member"):
        client.check_fleet([monitor], time=0)
    assert client.check_fleet([], time=0) == []
    assert client.check_fleet(members, time=0)[0].safe


def test_asyncio_opens_its_monitors_and_takes_fleets_in_any_order(server):
    async def drive():
        async with haltline.aio.connect(server.address) as client:
            members = [Member(client.monitor(), ROAD, speed=10, object_id=own) for own in ("parked", None)]
            calls = (client.check_fleet(each, time=0, objects=[PARKED]) for each in (members, members[::-1]))
            ranking = await members[0].monitor.rank(haltline.Candidates([ROAD]), time=0, speed=10, objects=[PARKED])
            assert ranking.object_id.tolist() == ["parked"]
            return [[decision.action for decision in answer] for answer in await asyncio.gather(*calls)]

    assert asyncio.run(drive()) == [["proceed", "stop"], ["stop", "proceed"]]


@pytest.mark.parametrize("speed", [10, 0.0, np.float64(3), np.float32(3), -2.0, True, math.nan, 10**400, "3", "fast"])
def test_bare_points_are_sent_as_a_trajectory_of_them_is(speed):
    def sent(plan):
        message = FleetMember()
        try:
            _fill_member(message, Member(None, plan, speed=speed))
        except haltline.InvalidInputError as error:
            return str(error)
        return message.SerializeToString()

    wide = np.random.default_rng(3).normal(size=(40, 4))
    starts = [(1.01, 2), (1, 2), (-3, 5), (math.nan, 2), (math.inf, 2)]
    odd = [[], [(1, 2)], [1, 2], [(1e308, 1e308), (1e308, 0)], wide[:, :2], wide.T[:2].T, wide[::-2, 1:3].astype(">f4")]
    for points in [*([(1, 2), second, (0, 9)] for second in starts), *odd]:
        assert sent(points) == sent(Trajectory(points))
