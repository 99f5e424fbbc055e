"""The language of fault rules."""

import pytest
from hypothesis import example, given, seed, settings
from hypothesis import strategies as st

from systemserver import IllegalArgumentError
from systemserver.configuration import load_config
from systemserver_supervisor.fault_rules import ACTIONS, parse_rule

PHONE = load_config()


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("delay 4s to=systemui method=OnUserSwitching", {"duration_s": 4, "times": 0}),
        ("delay 250ms", {"duration_s": 0.25}),
        ("delay 2m", {"duration_s": 120}),
        ("kill to=storage method=UnlockCeStorage when=after nth=1", {"when": "after", "times": 1}),
        ("drop from=activity to=window chance=0.5", {"caller": "activity", "chance": 0.5}),
        ("kill to=user", {"times": 1}),
        ("kill to=user chance=0.5", {"times": 0}),
        ("pause 1s window to=user", {"victim": "window", "duration_s": 1, "callee": "user"}),
        ("  disk full   to=user", {"text": "disk-full to=user", "at": "write"}),
    ],
)
def test_a_rule_means_what_it_says(text, fields):
    rule = parse_rule(text, PHONE)
    assert {name: getattr(rule, name) for name in fields} == fields


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("", "choose from delay, drop"),
        ("dealy 4s", "did you mean 'delay'?"),
        ("drop to=windw", "did you mean 'window'?"),
        ("drop from=activty", "did you mean 'activity'?"),
        ("drop method=SwichUser", "did you mean 'SwitchUser'?"),
        ("drop method=switchuser", "did you mean 'SwitchUser'?"),
        ("drop metod=SwitchUser", "did you mean 'method'?"),
        ("drop when=afte", "did you mean 'after'?"),
        ("kill storag", "did you mean 'storage'?"),
        ("fail SecurityErr", "did you mean 'SecurityError'?"),
        ("drop to=window method=SwitchUser", "window has no SwitchUser; activity has"),
        ("drop window", "NAME=VALUE"),
        ("drop to=user to=window", "twice"),
        ("delay to=user", "for how long"),
        ("delay -1s", "not a duration"),
        ("drop nth=0", "nth must be from 1"),
        ("drop times=1.5", "not a whole number"),
        ("drop chance=2", "chance must be from 0 to 1"),
        ("drop chance=nan", "chance must be from 0 to 1"),
        ("partition", "whom to cut off"),
        ("kill to=client", "cannot be the victim"),
        ("fail method=PerformReceive", "oneway"),
        ("disk-full to=client", "no disk"),
        ("disk-full nth=2", "say whose"),
        ("disk-full method=WriteFile", "unknown filter for a write"),
        ("io-error when=after", "cannot fail"),
        ("heal nth=3", "only from= and to="),
        ("heal to=user method=GetUsers", "only from= and to="),
        ("kill to=user method=CreateUser user=10", "CreateUser has no user"),
    ],
)
def test_a_bad_rule_is_refused_with_advice(text, advice):
    with pytest.raises(IllegalArgumentError) as caught:
        parse_rule(text, PHONE)
    assert advice in str(caught.value)


VALUES = st.text(max_size=6) | st.sampled_from(
    ["user", "client", "client-2", "GetUsers", "after", "write", "4s", "0.5", "3", "-1", "inf"]
)
NAMES = st.sampled_from(["from", "to", "method", "user", "nth", "times", "chance", "when", "at"])
NEAR_RULES = st.builds(
    lambda action, words: " ".join([action, *words]),
    st.sampled_from(list(ACTIONS)),
    st.lists(VALUES | st.builds("{}={}".format, NAMES, VALUES), max_size=3),
)


@seed(0)
@settings(max_examples=300, deadline=None, database=None)
@given(st.text() | NEAR_RULES)
@example("drop to=\ud800")
@example("drop nth=" + "9" * 900)
@example("delay ٣s")
def test_any_text_is_a_rule_or_is_refused(text):
    try:
        rule = parse_rule(text, PHONE)
    except IllegalArgumentError as error:
        message = str(error)
        assert message.startswith("bad fault rule")
        assert "\n" not in message
    else:
        assert parse_rule(rule.text, PHONE) == rule
