"""Answers that today's server never gives."""

import pytest

import haltline
from haltline._decision import read_decision
from haltline.v1 import check_pb2
from haltline.v1.decision_pb2 import Decision, Finding


@pytest.mark.parametrize("action", [0, 99])
def test_an_answer_without_a_known_action_raises(action):
    with pytest.raises(haltline.HaltlineError, match="no action"):
        read_decision(Decision(action=action, safe=True))


def test_a_stop_without_a_limit_still_stops():
    assert read_decision(Decision(action="ACTION_STOP")).velocity_limit == 0


def test_a_newer_check_is_obeyed():
    newer = Finding(check=99, reason=99, action="ACTION_SLOWDOWN")
    decision = read_decision(Decision(action="ACTION_SLOWDOWN", velocity_limit=3, findings=[newer]))
    assert (decision.velocity_limit, decision.findings[0].check, decision.findings[0].reason) == (3, *["unknown"] * 2)


@pytest.mark.parametrize("names", [haltline.Action, haltline.Check, haltline.Reason])
def test_every_value_of_the_api_has_a_name(names):
    in_api = {key.split("_", 1)[1] for key in getattr(check_pb2, names.__name__).keys()}  # noqa: SIM118
    assert in_api - {"UNSPECIFIED"} == set(names.__members__) - {"UNKNOWN"}


def test_a_printed_decision_holds_no_control_characters():
    finding = Finding(action="ACTION_STOP", message="é\x1b[2J\n\u202e")
    printed = str(read_decision(Decision(action="ACTION_STOP", findings=[finding])))
    assert printed.splitlines()[1:] == [r"  é\x1b[2J\n\u202e"]


def test_a_released_finding_says_so():
    findings = [Finding(action="ACTION_PROCEED", released=released) for released in (True, False)]
    decision = read_decision(Decision(action="ACTION_PROCEED", findings=findings))
    assert [finding.released for finding in decision.findings] == [True, False]
