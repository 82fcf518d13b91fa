import asyncio
import inspect

import pytest

import haltline
from haltline.v1.frame_pb2 import Frame
from scenes import LANE, PARKED, ROAD, TIMELINE, TIMERS_ONLY, VEHICLE


@pytest.mark.parametrize("name", ["Client", "Monitor"])
def test_both_forms_have_the_same_calls(name):
    def calls(module):
        members = vars(getattr(module, name)).items()
        return {key: str(inspect.signature(member)) for key, member in members if not key.startswith("_")}

    assert calls(haltline.aio) == calls(haltline)


def test_many_monitors_run_at_once(server):
    async def actions(client):
        async with client.monitor(vehicle=VEHICLE, config=TIMERS_ONLY) as monitor:
            frames = ({"time": time, "objects": objects} for time, objects, _ in TIMELINE)
            return [(await monitor.check(trajectory=ROAD, speed=10, **frame)).action for frame in frames]

    async def fleet():
        async with haltline.aio.connect(server.address) as client:
            return await asyncio.gather(*(actions(client) for _ in range(50)))

    assert asyncio.run(fleet()) == [[action for *_, action in TIMELINE]] * 50


def test_every_call_answers_as_the_blocking_one(server, client):
    scene = {"time": 0, "speed": 10, "objects": [PARKED]}
    expected = client.check(trajectory=ROAD, vehicle=VEHICLE, **scene)

    async def calls():
        async with haltline.aio.connect(server.address) as other:
            info = await other.put_map(LANE)
            assert info in await other.list_maps()
            assert await other.get_map(info) == client.get_map(info)
            assert await other.check(trajectory=ROAD, vehicle=VEHICLE, **scene) == expected
            assert await other.check_candidates([ROAD], vehicle=VEHICLE, **scene) == [expected]
            monitor = await other.monitor(map=info)
            await monitor.update(vehicle=VEHICLE)
            assert (await monitor.get_config())["vehicle"]["front"] == 4
            assert await monitor.check_candidates([ROAD], **scene) == [expected]
            with pytest.raises(haltline.InvalidInputError, match="rss_profile"):
                await monitor.check_frame(Frame(rss_profile="daring"))
            await monitor.close()
            await other.delete_map(info)
            assert info not in await other.list_maps()

    asyncio.run(calls())
