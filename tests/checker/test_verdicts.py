"""What the checker says of a trace that is whole, one that is not, and a user's own rule."""

import copy
import json

import pytest

import systemserver
from systemserver import InvariantError, Trace, TraceFileError
from systemserver.scenarios.builtin import create, switch
from systemserver.tracing.file_format import VERSION
from systemserver.tracing.text import line


@pytest.fixture(scope="module")
def trace():
    return systemserver.simulate(switch)


@pytest.fixture
def file(trace, tmp_path):
    trace.save(tmp_path / "trace.jsonl")
    return tmp_path / "trace.jsonl"


def assert_unknown(trace, doubt):
    verdict = trace.verdict()
    assert verdict.status == "unknown"
    assert doubt in verdict.doubt
    with pytest.raises(InvariantError, match=r"^UNKNOWN: "):
        trace.check()


def first(events, kind):
    return next(event for event in events if event["event"] == kind)


def test_a_whole_trace_passes_in_memory_and_from_its_file(trace, file):
    assert trace.verdict().status == "passed"
    assert Trace.load(file).verdict() == trace.verdict()
    Trace.load(file).check()


def lose_a_process(events):
    events[:] = [event for event in events if event["process"] != "window"]


LIST_DAMAGE = {
    "empty": (list.clear, "empty"),
    "no start": (lambda events: events.pop(0), "supervisor"),
    "a gap": (lambda events: events.remove(first(events, "user_state")), "is missing"),
    "an event twice": (lambda events: events.insert(9, events[9]), "is missing"),
    "a process lost": (lose_a_process, "the cause of"),
    "a field lost": (lambda events: first(events, "user_state").pop("new"), "lacks the field"),
    "an id lost": (lambda events: events[9].pop("id"), "not an event"),
    "not an event": (lambda events: events.insert(9, None), "not an event"),
    "a wrong type": (lambda events: first(events, "audit").update(users=7), "is damaged"),
}


@pytest.mark.parametrize(("damage", "doubt"), LIST_DAMAGE.values(), ids=LIST_DAMAGE)
def test_a_damaged_list_is_unknown(trace, damage, doubt):
    events = copy.deepcopy(list(trace))
    damage(events)
    assert_unknown(Trace(lambda: iter(events)), doubt)


FILE_DAMAGE = {
    "empty": (lambda lines: [], "cut off"),
    "only a header": (lambda lines: lines[:1], "cut off"),
    "no events": (lambda lines: [lines[0], b'{"format":"systemserver-trace","events":0}'], "empty"),
    "no trailer": (lambda lines: lines[:-1], "cut off"),
    "cut between lines": (lambda lines: lines[:200], "cut off"),
    "cut in a line": (lambda lines: [*lines[:200], lines[200][:30]], "not an event"),
    "a gap": (lambda lines: lines[:200] + lines[201:], "is missing"),
    "the last event lost": (lambda lines: lines[:-2] + lines[-1:], "events, not"),
    "noise": (lambda lines: [*lines[:200], b"\xff\0\n", *lines[201:]], "line 201 "),
}


@pytest.mark.parametrize(("damage", "doubt"), FILE_DAMAGE.values(), ids=FILE_DAMAGE)
def test_a_damaged_file_is_unknown(file, damage, doubt):
    file.write_bytes(b"".join(damage(file.read_bytes().splitlines(keepends=True))))
    assert_unknown(Trace.load(file), doubt)


def test_a_trace_from_before_the_audit_says_that_it_has_none(trace):
    events = list(trace)
    verdict = Trace(lambda: iter(events[: events.index(first(events, "audit"))])).verdict()
    assert not verdict.is_audited
    assert "no audit" in str(verdict)


def test_a_newer_format_is_refused(file):
    header, rest = file.read_text(encoding="utf-8").split("\n", 1)
    newer = json.dumps(json.loads(header) | {"version": VERSION + 1})
    file.write_text(f"{newer}\n{rest}", encoding="utf-8")
    with pytest.raises(TraceFileError, match="upgrade systemserver"):
        Trace.load(file)


class NobodySwitches(systemserver.Rule):
    name = "nobody-switches"
    sentence = "The owner stays in front."

    def on_switch_began(self, event):
        self.began = event

    def on_switch_ended(self, event):
        self.fail(f"user {event['user']} came to the front", event, self.began)


def test_a_violation_gives_its_rule_and_its_events_oldest_first(trace):
    with pytest.raises(InvariantError) as caught:
        trace.check(NobodySwitches)
    assert str(caught.value).splitlines() == [
        "FAIL nobody-switches: user 10 came to the front",
        "  rule: The owner stays in front.",
        line(first(trace, "switch_began")),
        line(first(trace, "switch_ended")),
    ]


def test_simulate_takes_a_users_rule():
    systemserver.simulate(create, rules=[NobodySwitches])
    with pytest.raises(InvariantError, match="FAIL nobody-switches") as caught:
        systemserver.simulate(switch, rules=[NobodySwitches])
    caught.value.trace.check()


def test_a_violation_counts_even_if_the_file_is_cut_off_later(file):
    file.write_bytes(file.read_bytes()[:-10])
    assert Trace.load(file).verdict(NobodySwitches).status == "failed"


def test_a_rule_sees_every_event_and_then_the_end(trace):
    class Counts(systemserver.Rule):
        name, sentence, count = "counts", "It counts.", 0

        def on_event(self, event):
            self.count += 1

        def finish(self):
            self.fail(str(self.count))

    (violation,) = trace.verdict(Counts).violations
    assert violation.message == str(len(list(trace)))


def test_a_mistake_in_a_users_rule_is_not_blamed_on_the_trace(trace):
    class Nameless(systemserver.Rule):
        pass

    class Misspelt(NobodySwitches):
        def on_call(self, event):
            event["metod"]

    with pytest.raises(systemserver.IllegalArgumentError, match="needs a name and a sentence"):
        trace.check(Nameless)
    with pytest.raises(KeyError, match="metod"):
        trace.check(Misspelt)


def test_a_rule_that_would_never_run_does_not_pass_in_silence(trace):
    class Awaits(NobodySwitches):
        async def on_call(self, event):
            self.fail("never reached")

    class Misspelt(systemserver.Rule):
        name = sentence = "misspelt"

        def on_user_states(self, event):
            self.fail("never reached")

        def on_job_started(self, event):
            self.fail("a kind of the user's, which this trace lacks")

    with pytest.raises(systemserver.IllegalArgumentError, match="on_call must be a plain `def`"):
        trace.check(Awaits)
    with pytest.warns(UserWarning, match=r"did you mean on_user_state\?") as warned:
        trace.check(Misspelt)
    # The collector may meanwhile warn of what earlier tests left.
    assert [each.category for each in warned].count(UserWarning) == 1


def test_the_probe_after_faults_is_no_part_of_the_scenario():
    trace = systemserver.simulate(create, faults=["delay 1ms"], rules=[NobodySwitches])
    assert [event["args"]["user_id"] for event in trace.events("call", method="SwitchUser")] == [11]
    assert trace.operations("switch") == []
    assert [each.user_id for each in trace.operations("create")] == [10]


def test_what_the_probe_leaves_running_is_not_listed_as_unfinished():
    trace = systemserver.simulate(create, seed=2, profile="automotive", faults=["delay 1ms"])
    assert [each.title for each in trace.operations() if each.outcome == "unfinished"] == []
