"""Binder's promises, between two real processes."""

import importlib
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import anyio
import pytest

import systemserver
from systemserver.tracing.sources import TraceDirectory
from systemserver_binder.identity import Identity, TokenSigner
from systemserver_protos.generate import generate
from systemserver_protos.process_rpc import ProcessProxy
from systemserver_supervisor.real.directory import make_runtime_directory

pytestmark = pytest.mark.anyio
HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def peer(tmp_path_factory):
    """The `echo_peer` module, beside code that is generated as a user's own would be."""
    code = tmp_path_factory.mktemp("echo")
    for name in ("echo.proto", "echo_peer.py"):
        shutil.copy(HERE / name, code)
    for path, text in generate([code / "echo.proto"], code).items():
        path.write_text(text)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(code)
        yield importlib.import_module("echo_peer")


@pytest.fixture
async def pair(peer):
    home = make_runtime_directory()
    async with await anyio.open_process([sys.executable, peer.__file__, home], stderr=None) as far:
        await far.stdout.receive()
        async with peer.join(home, "near") as near:
            link = await near.binder.connect("supervisor")
            echo = link.proxy(peer.EchoProxy)
            yield SimpleNamespace(home=home, near=near, far=far, link=link, echo=echo)
    shutil.rmtree(home)


async def test_a_thousand_oneway_calls_run_one_at_a_time_and_in_order(pair):
    for number in range(1000):
        await pair.echo.note(number=number)
    await pair.link.flush()
    assert list((await pair.echo.get_notes()).numbers) == list(range(1000))


async def test_a_control_call_carries_the_clock_there_and_back(pair):
    """It leaves no event, but orders others, and another host's clock may be far from ours."""
    far, tracer, tomorrow_ns = pair.link.proxy(ProcessProxy), pair.near.tracer, 86_400 * 10**9
    tracer.witness(tomorrow_ns)
    await far.get_work()
    tracer.lamport = 0
    await far.get_work()
    assert tracer.lamport >= tomorrow_ns


async def test_a_full_pool_queues_calls_but_lets_a_nested_one_through(pair, peer):
    entered, release, answers = [], anyio.Event(), []
    pool_is_full = anyio.Event()
    app = pair.link.proxy(peer.EchoProxy, token=peer.SIGNER.sign(Identity(10_123)))

    class Blocker(peer.Echo):
        async def say(self, request):
            entered.append(request.text)
            if len(entered) == peer.POOL_SIZE:
                pool_is_full.set()
            await pool_is_full.wait()
            # The far process has no free slot, but it is waiting for this very call.
            nested = await app.say(text="nested")
            answers.append(nested.text)
            if len(answers) == peer.POOL_SIZE:
                release.set()
            await release.wait()
            return request

    async def call_unrelated():
        await pool_is_full.wait()
        answers.append((await app.say(text="unrelated")).text)

    ref = pair.link.export(Blocker())
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(call_unrelated)
        for _ in range(peer.POOL_SIZE):
            tasks.start_soon(lambda: pair.echo.call_back(callback=ref))
    assert answers == ["nested"] * peer.POOL_SIZE + ["unrelated"]


async def test_a_callback_reference_is_valid_on_its_own_link_until_withdrawn(pair, peer):
    ref = pair.link.export(peer.Echo())
    assert (await pair.echo.call_back(text="hello", callback=ref)).text == "hello"
    async with peer.join(pair.home, "other") as other:
        with pytest.raises(systemserver.DeadObjectError):
            await other.binder.proxy(peer.EchoProxy, "supervisor").call_back(callback=ref)
    pair.link.withdraw(ref)
    with pytest.raises(systemserver.DeadObjectError, match="withdrawn"):
        await pair.echo.call_back(callback=ref)


async def test_a_death_fails_calls_in_flight_and_later_ones_and_is_announced(pair, peer):
    deaths = []
    pair.link.link_to_death(lambda: deaths.append("died"))

    class Killer(peer.Echo):
        async def say(self, request):
            pair.far.kill()
            await anyio.sleep_forever()

    with pytest.raises(systemserver.DeadObjectError, match="died during CallBack"):
        await pair.echo.call_back(callback=pair.link.export(Killer()))
    assert deaths == ["died"]
    with pytest.raises(systemserver.DeadObjectError):
        await pair.echo.note()
    with pytest.raises(systemserver.DeadObjectError):
        pair.link.link_to_death(print)


async def test_the_callers_uid_comes_from_a_signed_token(pair, peer):
    assert list((await pair.echo.who_am_i()).numbers) == [1000, os.getpid()]
    app = pair.link.proxy(peer.EchoProxy, token=peer.SIGNER.sign(Identity(1_010_123)))
    assert (await app.who_am_i()).numbers[0] == 1_010_123
    with pytest.raises(systemserver.SecurityError, match=r"android\.permission\.MANAGE_USERS"):
        await app.guarded()
    for forged in (TokenSigner(bytes(32)).sign(Identity(0)), "not a token", "é"):
        with pytest.raises(systemserver.SecurityError, match="not signed"):
            await pair.link.proxy(peer.EchoProxy, token=forged).who_am_i()
    async with peer.join(pair.home, "anonymous", token="") as anonymous:
        shell = anonymous.binder.proxy(peer.EchoProxy, "supervisor")
        assert (await shell.who_am_i()).numbers[0] == 2000


async def test_errors_cross_as_their_types_and_a_bug_as_a_remote_error(pair):
    for name in ("SecurityError", "IllegalArgumentError", "IllegalStateError", "DiskFullError"):
        with pytest.raises(getattr(systemserver, name), match=r"^as asked$"):
            await pair.echo.fail(text=name)
    with pytest.raises(systemserver.RemoteError, match="ZeroDivisionError: as asked"):
        await pair.echo.fail(text="bug")
    with pytest.raises(systemserver.IllegalArgumentError, match="bad argument for Say"):
        await pair.echo.say(number=2**40)


async def test_an_oversized_request_or_reply_is_refused_and_the_link_lives_on(pair):
    too_large = pytest.raises(systemserver.TransactionTooLargeError)
    with too_large:
        await pair.echo.say(text="x" * 1_048_576)
    with too_large:
        await pair.echo.say(text="x", number=1_048_576)
    with too_large:
        await pair.echo.note(text="x" * 600_000)
    assert len((await pair.echo.say(text="x" * 1_000_000)).text) == 1_000_000


async def test_the_trace_chains_a_call_across_processes_and_holds_no_secret(pair):
    await pair.echo.say(text="hello", secret="1234-secret")
    trace = TraceDirectory(pair.home / "trace").snapshot(None)
    call, handle, reply, returned = trace.events(method="Say")
    assert [e["event"] for e in (call, handle, reply, returned)] == [
        "call",
        "handle",
        "reply",
        "return",
    ]
    assert [e["cause"] for e in (handle, reply, returned)] == [
        call["id"],
        handle["id"],
        reply["id"],
    ]
    assert call["args"] == {"text": "hello", "number": 0}
    assert "1234-secret" not in str(list(trace))


async def test_a_newer_link_from_the_same_process_ends_the_older(pair, peer):
    async with peer.join(pair.home, "near", incarnation=2) as successor:
        await successor.binder.proxy(peer.EchoProxy, "supervisor").say()
        await pair.link.wait_closed()
    with pytest.raises(systemserver.DeadObjectError):
        await pair.echo.say()


async def test_a_late_link_from_a_forerunner_does_not_displace_the_present_one(pair, peer):
    async with peer.join(pair.home, "near", incarnation=0) as forerunner:
        with suppress(systemserver.DeviceError):
            await (await forerunner.binder.connect("supervisor")).wait_closed()
    assert (await pair.echo.say(text="still here")).text == "still here"
