"""A monitor that comes through `fork` is a copy: nothing that the child does reaches the parent's."""

import multiprocessing

import pytest

from haltline import Ego, HaltlineError, InvalidInputError, Member
from scenes import PARKED, ROAD, VEHICLE

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


def in_a_child(job):
    context = multiprocessing.get_context("fork")
    answers, answering = context.Pipe(duplex=False)
    child = context.Process(target=lambda: answering.send(job()))
    child.start()
    answering.close()
    try:
        assert answers.poll(60), "the child hangs"
        return answers.recv()
    finally:
        child.kill()
        child.join()


@pytest.mark.parametrize("in_a_fleet", [False, True])
def test_both_carry_on_from_the_last_decision_and_apart(client, monitor, in_a_fleet):
    monitor.check(time=5, trajectory=ROAD, speed=10, objects=[PARKED])
    ego = Ego(1, 0, 0, 10)

    def drive_on():
        with pytest.raises(InvalidInputError, match=r"^time: "):
            monitor.check(time=4, ego=ego)
        if in_a_fleet:
            (decision,) = client.check_fleet([Member(monitor, ego=ego)], time=5.1)
        else:
            decision = monitor.check(time=5.1, ego=ego)
        monitor.check(time=100, trajectory=ROAD, speed=10, objects=[])
        return decision

    childs = in_a_child(drive_on)
    assert childs.action == "stop"
    assert PARKED.id in {finding.object_id for finding in childs.findings}
    assert monitor.check(time=5.1, ego=ego) == childs


def test_closing_it_in_the_child_leaves_the_parents_on_the_server(monitor, server, caplog):
    in_a_child(lambda: (monitor.close(), server.stop()))
    with caplog.at_level("INFO", "haltline"):
        assert monitor.check(time=0, trajectory=ROAD, speed=10, objects=[]).safe
    assert "rebuilt" not in caplog.text


def test_the_summary_and_the_report_stay_the_parents(client, tmp_path):
    with client.monitor(vehicle=VEHICLE, summary=True, report=tmp_path / "run.html") as monitor:
        monitor.check(time=0, trajectory=ROAD, speed=10, objects=[])

        def drive_and_close():
            monitor.check(time=1, trajectory=ROAD, speed=10, objects=[])
            with pytest.raises(HaltlineError, match="came through a fork"):
                monitor.summary()
            monitor.close()

        in_a_child(drive_and_close)
        assert list(tmp_path.iterdir()) == []
        assert monitor.summary().frames == 1
    assert (tmp_path / "run.html").exists()


def test_a_call_that_the_parent_is_in_does_not_block_the_child(monitor):
    with monitor._turn:
        assert in_a_child(lambda: monitor.check(time=0, trajectory=ROAD, speed=10, objects=[]).safe)
