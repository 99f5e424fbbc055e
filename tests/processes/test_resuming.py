import json
import signal
import time

import pytest

from chaos.user_files import Stage, result_of, write_user_files
from systemserver.chaos.progress import Done
from systemserver.orderings.run_order import RunOrder
from systemserver.orderings.survey import FAILURES_LISTED_MAX, Survey

pytestmark = pytest.mark.slow

OPTIONS = ("--config", "core.toml", "--json", "--jobs", 1)
CHAOS = ("chaos", "story.py:fails", "--seeds", 6, *OPTIONS)
SWEEP = ("sweep", "story.py:query", *OPTIONS)
ORDERINGS = ("orderings", "story.py", "--seeds", 6, *OPTIONS)


@pytest.fixture
def stage(cli, tmp_path):
    write_user_files(tmp_path)
    cli.environment["STAGE"] = str(tmp_path / "stage")
    return Stage(tmp_path / "stage")


def interrupt(cli, stage, command, how):
    """In its fourth run. Returns the progress file."""
    stage.cue({3: "outlast the save interval", 4: "hang"})
    with cli.start(*command) as campaign:
        deadline = time.monotonic() + 60
        while not stage.has("hanging") and time.monotonic() < deadline:
            time.sleep(0.02)
        campaign.send_signal(how)
        stage.cue({})
        campaign.communicate(timeout=60)
    (progress,) = (cli.directory.parent / "failures").glob("*.progress")
    return progress


@pytest.mark.parametrize(
    ("command", "how"),
    [(CHAOS, signal.SIGKILL), (SWEEP, signal.SIGINT), (ORDERINGS, signal.SIGKILL)],
    ids=["chaos", "sweep", "orderings"],
)
def test_an_interrupted_campaign_resumes_to_the_same_result(cli, stage, tmp_path, command, how):
    def failure_files():
        return {file.name: file.read_text() for file in tmp_path.glob("failures/*.json")}

    whole = cli(*command, status=None)
    runs, files = stage.runs, failure_files()
    progress = interrupt(cli, stage, command, how)
    for file in tmp_path.glob("failures/*.json"):
        file.unlink()

    resumed = cli(*command, status=whole.returncode)
    # A sweep's first run only finds its points.
    done = 2 if command is SWEEP else 3
    assert f"{done} of {result_of(whole)['runs']} runs are done" in resumed.stderr
    assert stage.runs == runs - done
    assert (result_of(resumed), failure_files()) == (result_of(whole), files)
    assert not progress.exists()


def test_progress_that_is_not_this_campaigns_is_not_used(cli, stage, tmp_path):
    progress = interrupt(cli, stage, ORDERINGS, signal.SIGINT)
    saved = json.loads(progress.read_text())
    assert (saved["format"], saved["version"]) == ("systemserver-progress", 1)

    for text in (json.dumps(saved | {"version": 2}), json.dumps(saved | {"tallies": {}}), "{"):
        progress.write_text(text)
        refusal = cli(*ORDERINGS, status=2).stderr
        assert refusal.endswith("delete it to start again\n")
        assert refusal.count("\n") == 1

    with (tmp_path / "cues.py").open("a") as imported:
        imported.write("# Edited.\n")
    assert f"Ignoring failures/{progress.name}" in cli(*ORDERINGS).stderr
    assert stage.runs == 6
    assert progress.exists()


def test_what_a_campaign_remembers_does_not_grow_with_its_seeds():
    done, survey = Done([]), Survey()
    for first in range(0, 3000, 3):
        for seed in (first + 2, first, first + 1):
            if seed != 7:
                done.add(seed)
                survey.take(RunOrder(seed, {}, "stuck"))
    assert done.ranges == [(0, 7), (8, 3000)]
    assert list(done.missing(3002)) == [7, 3000, 3001]
    assert (survey.failed, len(survey.failures)) == (2999, FAILURES_LISTED_MAX)
    assert max(survey.failures) == FAILURES_LISTED_MAX
