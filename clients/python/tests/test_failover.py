import asyncio
import os
import signal
import time
from contextlib import contextmanager

import pytest

import haltline
from haltline import Ego, NoAnswerError
from scenes import LANE, ONCOMING, PARKED, ROAD, TIMELINE, TIMERS_ONLY, VEHICLE


class Replicas:
    """One address, behind which a server is killed and a new one started."""

    def __init__(self):
        self.server = haltline.serve()
        self.address = self.server.address

    def kill(self):
        os.kill(self.server.pid, signal.SIGKILL)
        self.server.stop()

    def replace(self, *flags):
        self.kill()
        self.server = haltline.serve("--listen", self.address, *flags)

    @contextmanager
    def frozen(self):
        os.kill(self.server.pid, signal.SIGSTOP)
        os.waitid(os.P_PID, self.server.pid, os.WSTOPPED)
        try:
            yield
        finally:
            os.kill(self.server.pid, signal.SIGCONT)


@pytest.fixture
def replicas(binary):
    started = Replicas()
    yield started
    started.server.stop()


def test_a_kill_before_every_frame_changes_no_decision(replicas):
    def decisions(disturb):
        with haltline.connect(replicas.address).monitor(map=LANE, vehicle=VEHICLE, config=TIMERS_ONLY) as monitor:
            for now, objects, _ in TIMELINE:
                disturb()
                # Some frames lean on the kept trajectory and objects, which the snapshot leaves out.
                yield monitor.check(time=now, trajectory=None if now else ROAD, ego=Ego(0, 0, 0, 10), objects=objects)

    disturbed = list(decisions(replicas.replace))
    assert [decision.action for decision in disturbed] == [action for *_, action in TIMELINE]
    assert disturbed == list(decisions(lambda: None))


def test_an_update_survives_on_a_replica_with_other_defaults(replicas, tmp_path):
    (tmp_path / "other.yaml").write_text("static_collision: {enabled: false}")
    with haltline.connect(replicas.address).monitor(vehicle=VEHICLE) as monitor:
        monitor.check(time=0, trajectory=ROAD, speed=10, objects=[PARKED])
        monitor.update(map=LANE, vehicle={"width": 6})
        replicas.replace("--config", tmp_path / "other.yaml")
        findings = monitor.check(time=0.1, trajectory=ROAD, speed=10, objects=[]).findings
    held = {finding.reason: finding.held for finding in findings}
    assert held == {"too_close_ahead": True, "collision": True, "off_road": False}


def test_a_reset_forgets_the_kept_inputs_too(replicas):
    with haltline.connect(replicas.address).monitor() as monitor:
        monitor.check(time=5, trajectory=ROAD, speed=10, objects=[PARKED])
        monitor.check(time=0, trajectory=ROAD, speed=10, reset=True)
        replicas.replace()
        assert monitor.check(time=0.1, trajectory=ROAD, speed=10).safe


def test_a_dead_server_raises_and_the_monitor_carries_on_later(replicas):
    with haltline.connect(replicas.address, timeout=1).monitor() as monitor:
        monitor.check(time=0, trajectory=ROAD, speed=10, objects=[PARKED])
        replicas.kill()
        with pytest.raises(NoAnswerError, match=replicas.address):
            monitor.check(time=0.1, trajectory=ROAD, speed=10, objects=[])
        replicas.server = haltline.serve("--listen", replicas.address)
        time.sleep(1.2)  # The longest pause between gRPC's attempts to connect.
        assert monitor.check(time=0.2, trajectory=ROAD, speed=10, objects=[]).findings[0].held


def test_a_frame_that_ran_into_its_deadline_counts_as_never_sent(replicas):
    with haltline.connect(replicas.address, timeout=1).monitor() as monitor:
        monitor.check(time=0, trajectory=ROAD, speed=10, objects=[])
        with replicas.frozen(), pytest.raises(NoAnswerError):
            monitor.check(time=9, trajectory=ROAD, speed=10, objects=[PARKED])
        assert monitor.check(time=0.1, trajectory=ROAD, speed=10).safe


def test_a_monitor_that_expired_is_rebuilt(binary, caplog):
    caplog.set_level("INFO", "haltline")
    with haltline.serve("--idle-timeout", "0.2") as server, server.connect().monitor() as monitor:
        monitor.check(time=0, trajectory=ROAD, speed=10, objects=[PARKED])
        time.sleep(1.5)
        assert monitor.check(time=0.1, trajectory=ROAD, speed=10, objects=[]).findings[0].held
    assert "rebuilt" in caplog.text


def test_a_full_server_says_so_and_a_closed_monitor_makes_room(binary):
    with haltline.serve("--max-monitors", 1) as server, server.connect(timeout=1) as client:
        with client.monitor(), pytest.raises(haltline.HaltlineError, match="monitors"):
            client.monitor()
        with client.monitor() as monitor:
            assert monitor.check(time=0, trajectory=ROAD, speed=10).safe


def test_asyncio_survives_a_kill_and_a_cancelled_check(replicas):
    async def drive():
        client = haltline.aio.connect(replicas.address)
        async with client, client.monitor(map=LANE, vehicle=VEHICLE, config=TIMERS_ONLY) as monitor:
            await monitor.check(time=0, trajectory=ROAD, speed=10, objects=[ONCOMING])
            with replicas.frozen(), pytest.raises(asyncio.TimeoutError):
                await asyncio.wait_for(monitor.check(time=9, trajectory=ROAD, speed=10, objects=[]), 0.1)
            waiting = await monitor.check(time=0.25, trajectory=ROAD, speed=10, objects=[ONCOMING])
            replicas.replace()
            return waiting, await monitor.check(time=0.5, trajectory=ROAD, speed=10, objects=[ONCOMING])

    assert [decision.action for decision in asyncio.run(drive())] == ["proceed", "stop"]


def test_a_kill_before_every_frame_changes_no_decision_of_a_fleet(replicas):
    own = haltline.Object("own", 1, 0, 0, 10, 5, 2)

    def decisions(disturb):
        with haltline.connect(replicas.address) as client:
            monitors = [client.monitor(map=LANE, vehicle=VEHICLE, config=config) for config in (TIMERS_ONLY, None)]
            for now, objects, _ in TIMELINE:
                disturb()
                plan = None if now else ROAD
                members = [haltline.Member(each, plan, ego=Ego(0, 0, 0, 10), object_id="own") for each in monitors]
                yield client.check_fleet(members, time=now, objects=None if objects is None else [own, *objects])

    disturbed = list(decisions(replicas.replace))
    assert [first.action for first, _ in disturbed] == [action for *_, action in TIMELINE]
    assert disturbed == list(decisions(lambda: None))


def test_a_fleets_call_that_ran_into_its_deadline_counts_as_never_sent(replicas):
    with haltline.connect(replicas.address, timeout=1) as client:
        members = [haltline.Member(client.monitor(), ROAD, speed=10) for _ in range(3)]
        client.check_fleet(members, time=0, objects=[])
        with replicas.frozen(), pytest.raises(NoAnswerError):
            client.check_fleet(members, time=9, objects=[PARKED])
        assert [decision.safe for decision in client.check_fleet(members, time=0.1)] == [True] * 3


def test_only_the_member_whose_monitor_was_lost_is_rebuilt(replicas, caplog):
    caplog.set_level("INFO", "haltline")
    with haltline.connect(replicas.address) as client:
        early = client.monitor()
        early.check(time=0, trajectory=ROAD, speed=10, objects=[PARKED])
        replicas.replace()
        members = [haltline.Member(each, ROAD, speed=10) for each in (client.monitor(), early)]
        assert [decision.action for decision in client.check_fleet(members, time=0.1, objects=[])] == [
            "proceed",
            "stop",
        ]
    assert caplog.text.count("rebuilt") == 1


def test_a_ranking_is_repeated_on_the_monitor_that_was_rebuilt(replicas):
    with haltline.connect(replicas.address).monitor(map=LANE) as monitor:
        monitor.check(time=0, trajectory=ROAD, speed=10, objects=[PARKED])
        replicas.replace()
        assert monitor.rank(haltline.Candidates([ROAD]), time=0.1, speed=10).object_id.tolist() == ["parked"]
