"""Campaigns on a real Dask scheduler with two worker processes, on loopback and over TLS."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from pathlib import Path

import dask.config
import pytest
from distributed import Client, Security

from chaos.user_files import Stage, result_of, write_user_files
from processes.test_resuming import interrupt
from support import CORE_ONLY
from systemserver.chaos import build
from systemserver.chaos.case import Case
from systemserver.chaos.cluster import engine, workers
from systemserver.chaos.cluster.parcel import PARCEL_BYTES_MAX, pack
from systemserver.chaos.inputs import find_inputs
from systemserver.chaos.plan import CampaignError
from systemserver.chaos.random_cases import chaos_cases
from systemserver.chaos.trial import try_case
from systemserver.configuration import ConfigError

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("dask")]

START_TIMEOUT_S = 60
LOOPBACK = ("--host", "127.0.0.1", "--protocol", "tls", "--no-dashboard")
LOOPBACK += ("--dashboard-address", "127.0.0.1:0")


class Dask:
    def __init__(self, folder):
        self.folder = folder
        self.clients_disk = folder / "client"
        self.stage = Stage(folder / "stage")
        self.settings = tls_settings(folder)
        (folder / "dask.json").write_text(json.dumps(self.settings))
        self.environment = {"DASK_CONFIG": str(folder / "dask.json")}

    @contextmanager
    def scheduler(self, name):
        file = self.folder / f"{name}.scheduler"
        with self._start("dask_scheduler", "--port", "0", "--scheduler-file", file) as process:
            deadline = time.monotonic() + START_TIMEOUT_S
            while not (file.exists() and file.read_text().endswith("}")):
                assert time.monotonic() < deadline
                time.sleep(0.05)
            yield json.loads(file.read_text())["address"], process

    def worker(self, address, *options, **variables):
        variables |= {"CLIENTS_DISK": str(self.clients_disk), "STAGE": str(self.stage.path)}
        options += ("--local-directory", self.folder / "scratch")
        return self._start("dask_worker", address, *options, **variables)

    @contextmanager
    def _start(self, program, *options, **variables):
        with subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, *options],
            env=os.environ | self.environment | variables,
            cwd=self.folder,
            start_new_session=True,
        ) as process:
            try:
                yield process
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


def tls_settings(folder):
    made = Security.temporary()
    certificate, key = folder / "certificate.pem", folder / "key.pem"
    certificate.write_text(made.tls_ca_file)
    key.write_text(made.tls_client_key)
    pair = {"cert": str(certificate), "key": str(key)}
    tls = {"ca-file": str(certificate), "scheduler": pair, "worker": pair, "client": pair}
    return {"distributed": {"comm": {"require-encryption": True, "tls": tls}}}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    cluster = Dask(tmp_path_factory.mktemp("dask"))
    with ExitStack() as stack:
        stack.enter_context(
            dask.config.set(dask.config.merge(dask.config.config, cluster.settings))
        )
        cluster.address, _ = stack.enter_context(cluster.scheduler("shared"))
        # Each is a daemonic child of its nanny, which replaces it when it is killed.
        stack.enter_context(cluster.worker(cluster.address, "--nworkers", "2", "--nthreads", "1"))
        cluster.client = stack.enter_context(Client(cluster.address, set_as_default=False))
        yield cluster


@pytest.fixture
def tmp_path(cluster, request, monkeypatch):
    """The user's folder, which is where `cli` runs."""
    folder = cluster.clients_disk / request.node.name
    folder.mkdir(parents=True)
    write_user_files(folder)
    cluster.stage.cue({})
    cluster.client.wait_for_workers(2, START_TIMEOUT_S)
    monkeypatch.chdir(folder)
    monkeypatch.setenv("DASK_CONFIG", cluster.environment["DASK_CONFIG"])
    monkeypatch.setattr(sys, "path", [*sys.path])
    yield folder
    for module in ("cues", "kit"):
        sys.modules.pop(module, None)


def run_on(address, template, cases, once_begun=lambda: None):
    def numbered():
        once_begun()
        yield from enumerate(cases)

    on_dask = engine.Cluster(address, pack(find_inputs(template, (), Path("failures"))), real=False)
    return closing(on_dask.run_all(try_case, numbered(), len(cases)))


def cases_of(scenario, seeds):
    template = Case(scenario=scenario, seed=0, config=CORE_ONLY)
    return template, list(chaos_cases(template, range(seeds)))


@pytest.mark.parametrize(
    ("scenario", "cues"),
    [("mixed", {}), ("story.py", {5: "kill the worker"})],
    ids=["undisturbed", "a-worker-is-killed"],
)
def test_each_seed_has_the_result_that_it_has_locally(cluster, tmp_path, scenario, cues):
    template, cases = cases_of(scenario, 8)
    cluster.stage.cue(cues)
    before = set(cluster.client.nthreads())
    with run_on(cluster.address, template, cases) as arrivals:
        results = [each for some in arrivals for each in some]

    assert sorted(results, key=lambda each: each[0]) == list(enumerate(map(try_case, cases)))
    assert any(trial.faults for _, trial in results)
    assert len(before - set(cluster.client.nthreads())) == len(cues)
    assert not cues or cluster.stage.runs > len(cases)


def test_only_a_few_batches_are_drawn_ahead_of_the_results(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(engine, "SIMULATED_BATCH_MAX", 1)
    template, (case,) = cases_of("boot", 1)
    million = ((number, case) for number in range(1_000_000))
    parcel = pack(find_inputs(template, (), Path("failures")))
    on_dask = engine.Cluster(cluster.address, parcel, real=False)
    with closing(on_dask.run_all(try_case, million, 1_000_000)) as arrivals:
        next(arrivals)
    assert next(million)[0] == 4


def test_a_campaign_that_was_killed_here_resumes_there(cli, cluster, tmp_path):
    orderings = ("orderings", "story.py", "--seeds", 6, "--config", "core.toml", "--json")
    cli.environment["STAGE"] = str(cluster.stage.path)
    interrupt(cli, cluster.stage, (*orderings, "--jobs", 1), signal.SIGKILL)
    resumed = cli(*orderings, "--scheduler", cluster.address)
    assert (result_of(resumed)["runs"], cluster.stage.runs) == (6, 3)


def test_other_source_is_another_build(tmp_path, monkeypatch):
    monkeypatch.setattr(build, "PACKAGES", ("some_source",))
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "some_source").mkdir()
    builds = set()
    for text in ("A = 1", "A = 2", "A = 1"):
        (tmp_path / "some_source/__init__.py").write_text(text)
        builds.add(build.build_id())
    assert len(builds) == 2


def test_the_users_files_go_out_and_a_failure_comes_back_and_replays(cli, cluster, tmp_path):
    chaos = ("chaos", f"{tmp_path}/story.py:fails", "--seeds", 2, "--config", "full.toml", "--json")
    there = result_of(cli(*chaos, "--scheduler", cluster.address, status=1))
    (finding,) = there["findings"]
    saved = Path(finding["file"]).read_text()
    assert cluster.stage.runs == 2
    assert cluster.stage.has("app ran")
    assert "assert ANSWER == 2" in cli("replay", finding["file"], status=1).stdout

    assert result_of(cli(*chaos, status=1)) == there
    assert Path(finding["file"]).read_text() == saved


def test_a_worker_boots_real_devices_with_the_users_service(cli, cluster):
    sweep = ("sweep", "story.py:query", "--real", "--config", "full.toml", "--json")
    there = result_of(cli(*sweep, "--scheduler", cluster.address))
    assert there["points"] == {"client → user.GetUsers #1": {"user": "ii"}}
    assert cluster.stage.runs == 2


def test_orderings_prints_what_it_prints_locally(cli, cluster):
    orderings = ("orderings", "story.py", "--seeds", 2, "--config", "core.toml", "--json")
    there = result_of(cli(*orderings, "--scheduler", cluster.address))
    assert there["pairs"]
    assert cluster.stage.runs == 2
    assert result_of(cli(*orderings)) == there


def test_a_data_file_goes_only_when_it_is_named(cli, cluster, tmp_path):
    chaos = ("chaos", "story.py:reads", "--seeds", 1, "--config", "core.toml")
    chaos += ("--scheduler", cluster.address)
    cli(*chaos, "--send", "data.txt")
    assert "--send PATH" in cli(*chaos, status=1).stderr
    (tmp_path / "data.txt").write_bytes(os.urandom(PARCEL_BYTES_MAX))
    assert "data.txt; send less" in cli(*chaos, "--send", "data.txt", status=2).stderr


def test_a_batch_that_keeps_dying_ends_the_campaign(cluster, tmp_path):
    cluster.stage.cue({"all": "exit"})
    with (
        run_on(cluster.address, *cases_of("story.py", 1)) as arrivals,
        pytest.raises(CampaignError, match=r"seeds 0 to 0 did not finish .* status 7"),
    ):
        next(arrivals)
    assert cluster.stage.runs == engine.ATTEMPTS_MAX


def test_no_workers_then_late_ones_of_other_versions_then_no_scheduler(
    cluster, tmp_path, monkeypatch, capsys
):
    (record := tmp_path / "other" / "systemserver-9.9.dist-info").mkdir(parents=True)
    (record / "METADATA").write_text("Name: systemserver\nVersion: 9.9\n")
    (tmp_path / "bare").mkdir()
    (tmp_path / "bare" / "systemserver.py").touch()
    strangers = {record.parent: "has systemserver 9.9", tmp_path / "bare": "cannot import"}
    campaign = cases_of("story.py", 2)
    with cluster.scheduler("empty") as (address, scheduler):
        with monkeypatch.context() as patch, run_on(address, *campaign) as arrivals:
            patch.setattr(workers, "NO_WORKERS_TIMEOUT_S", 0)
            with pytest.raises(CampaignError, match="had no workers for 0 s"):
                next(arrivals)
        assert "has no workers. Waiting" in capsys.readouterr().err

        for path, reason in strangers.items():
            with ExitStack() as stack:
                stranger = cluster.worker(address, "--no-nanny", "--nthreads", "1", PYTHONPATH=path)
                join = partial(stack.enter_context, stranger)
                arrivals = stack.enter_context(run_on(address, *campaign, join))
                with pytest.raises(ConfigError, match=f"refusing the worker tls:.*: it {reason}"):
                    next(arrivals)
        assert cluster.stage.runs == 0

        monkeypatch.setattr(engine, "CONNECT_TIMEOUT_S", 2)
        with (
            run_on(address, *campaign, scheduler.kill) as arrivals,
            pytest.raises(CampaignError, match="lost the scheduler"),
        ):
            next(arrivals)


def test_a_scheduler_that_is_not_there(tmp_path, monkeypatch):
    monkeypatch.setattr(engine, "CONNECT_TIMEOUT_S", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tls://127.0.0.1:{deaf.getsockname()[1]}"
        with (
            run_on(address, *cases_of("boot", 1)) as arrivals,
            pytest.raises(CampaignError, match=r"cannot reach the scheduler .* in 0\.2 s"),
        ):
            next(arrivals)


def test_tls_without_certificates_names_dasks_setting(cli, cluster):
    del cli.environment["DASK_CONFIG"]
    refusal = cli("chaos", "--scheduler", cluster.address, status=2).stderr
    assert "distributed.comm.tls" in refusal
    assert refusal.count("\n") == 1


def test_only_a_scheduler_needs_dask(cli, cluster, tmp_path):
    (tmp_path / "bare").mkdir()
    for name in ("dask", "distributed"):
        (tmp_path / "bare" / f"{name}.py").write_text("raise ModuleNotFoundError(__name__)")
    cli.environment["PYTHONPATH"] = str(tmp_path / "bare")
    cli("chaos", "boot", "--seeds", 1)
    refusal = cli("chaos", "--scheduler", cluster.address, status=2).stderr
    assert "systemserver[cluster]" in refusal
    assert refusal.count("\n") == 1
