"""The pytest plugin. It imports nothing heavy until a test uses one of its fixtures."""

import functools
import inspect
from collections.abc import AsyncIterator, Callable, Generator, Iterator, Mapping
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from systemserver.device.device import Device
    from systemserver.pytest_plugin.bench import Bench

MARKER_OPTIONS = ("profile", "config", "seeds", "faults", "rules", "check")
_ASYNC_FIXTURES = {"device", "sim_device", "each_device"}
_NURSERY = pytest.StashKey[ExitStack]()
_BENCHES = pytest.StashKey[list["Bench"]]()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("systemserver")
    group.addoption(
        "--systemserver-seed",
        type=int,
        metavar="N",
        help="run simulated tests with this seed alone",
    )
    group.addoption(
        "--systemserver-seeds", type=int, metavar="N", help="run every simulated test with N seeds"
    )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers", f"systemserver({', '.join(MARKER_OPTIONS)}): how to boot and check the device"
    )


@pytest.hookimpl(tryfirst=True)
def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    """A simulation is an event loop, so a test's host and seed are its `anyio_backend`."""
    names = set(metafunc.fixturenames)
    if not _has_our_async_fixture(names):
        return
    is_simulated = bool(names & {"sim_device", "each_device"})
    backends = []
    if not is_simulated or "each_device" in names:
        backends.append(pytest.param("asyncio", id="processes"))
    for seed in _seeds(metafunc) if is_simulated else ():
        options = {"loop_factory": functools.partial(_simulated_loop, seed)}
        backends.append(pytest.param(("asyncio", options), id=f"seed{seed}"))
    # As a marker it takes the place of the fixture's own parameters.
    metafunc.definition.add_marker(pytest.mark.parametrize("anyio_backend", backends))


@pytest.hookimpl(wrapper=True)
def pytest_pyfunc_call(pyfuncitem: pytest.Function) -> Generator[None, object, object]:
    """Runs the check as part of the test, so that a violation is a failure and not an error."""
    benches, test = pyfuncitem.stash.get(_BENCHES, []), pyfuncitem.obj
    if benches:
        from systemserver.pytest_plugin.bench import supervised

        if _has_our_async_fixture(set(pyfuncitem.fixturenames)):
            _require_a_way_to_await(test)
        pyfuncitem.obj = supervised(test, benches) if inspect.iscoroutinefunction(test) else test
    try:
        result = yield
    except (Exception, pytest.fail.Exception):
        for bench in benches:
            bench.call_blocking(bench.report_failure)
        raise
    finally:
        pyfuncitem.obj = test
    for bench in benches:
        bench.call_blocking(bench.check)
    return result


@pytest.fixture
def systemserver_config() -> Mapping[str, object]:
    """Config keys for every device. Override it in a `conftest.py`; a test's marker goes on top."""
    return {}


@pytest.fixture
async def each_device(
    request: pytest.FixtureRequest, anyio_backend: object, systemserver_config: Mapping[str, object]
) -> AsyncIterator["Device"]:
    """Runs the test on real processes, and then in simulation with each seed."""
    is_simulated = not isinstance(anyio_backend, str)
    async with _new_bench(request, systemserver_config).boot(is_simulated) as device:
        yield device


@pytest.fixture
async def device(
    request: pytest.FixtureRequest, anyio_backend: object, systemserver_config: Mapping[str, object]
) -> AsyncIterator["Device"]:
    """A fresh device of real processes."""
    if {"sim_device", "each_device"} & set(request.fixturenames):
        pytest.fail(
            "processes cannot run inside a simulation; to run on both hosts, use each_device alone",
            pytrace=False,
        )
    async with _new_bench(request, systemserver_config).boot(False) as booted:
        yield booted


@pytest.fixture
async def sim_device(
    request: pytest.FixtureRequest, anyio_backend: object, systemserver_config: Mapping[str, object]
) -> AsyncIterator["Device"]:
    """A fresh simulated device. The test runs once for each seed."""
    async with _new_bench(request, systemserver_config).boot(True) as booted:
        yield booted


@pytest.fixture
def blocking_device(
    request: pytest.FixtureRequest, systemserver_config: Mapping[str, object]
) -> Iterator[Any]:
    """`device`, for a test that is not async: the same calls, without `await`."""
    with _new_bench(request, systemserver_config).boot_blocking() as booted:
        yield booted


@pytest.fixture
def adb_serial(request: pytest.FixtureRequest) -> str:
    """What to give `adb connect`, for the test's `device` or else for a `blocking_device`."""
    if {"sim_device", "each_device"} & set(request.fixturenames):
        pytest.fail("adb cannot reach a simulation; use device or blocking_device", pytrace=False)
    name = "device" if "device" in request.fixturenames else "blocking_device"
    return str(request.getfixturevalue(name).adb_serial)


def _has_our_async_fixture(names: set[str]) -> bool:
    """A project may have a `device` of its own, even one that wraps `blocking_device`."""
    return bool(names & _ASYNC_FIXTURES) and {"systemserver_config", "anyio_backend"} <= names


def _require_a_way_to_await(test: Callable[..., object]) -> None:
    is_async = inspect.iscoroutinefunction(test) or hasattr(test, "hypothesis")
    if not is_async and _ASYNC_FIXTURES & set(inspect.signature(test).parameters):
        pytest.fail(
            "this test cannot await its device; make it an `async def`, or use blocking_device",
            pytrace=False,
        )


def _new_bench(request: pytest.FixtureRequest, base_config: Mapping[str, object]) -> "Bench":
    from systemserver.pytest_plugin.bench import Bench
    from systemserver_supervisor.real.nursery import keeping_warm

    if _NURSERY not in request.config.stash:
        request.config.stash[_NURSERY] = nursery = ExitStack()
        nursery.enter_context(keeping_warm())
        request.config.add_cleanup(nursery.close)
    folders: pytest.TempPathFactory = request.config._tmp_path_factory  # type: ignore[attr-defined]
    bench = Bench(request.node, _marker_options(request.node), base_config, folders)
    request.node.stash.setdefault(_BENCHES, []).append(bench)
    return bench


def _marker_options(node: pytest.Item) -> dict[str, Any]:
    """A test's marker goes on top of its class's and its module's."""
    options: dict[str, Any] = {"config": []}
    for marker in reversed(list(node.iter_markers("systemserver"))):
        if marker.args or not set(marker.kwargs) <= set(MARKER_OPTIONS):
            raise pytest.UsageError(f"the systemserver marker takes {'=, '.join(MARKER_OPTIONS)}=")
        options |= {**marker.kwargs, "config": [*options["config"], marker.kwargs.get("config")]}
    return options


def _seeds(metafunc: pytest.Metafunc) -> list[int]:
    if (seed := metafunc.config.getoption("systemserver_seed")) is not None:
        return [seed]
    seeds = metafunc.config.getoption("systemserver_seeds")
    if seeds is None:
        seeds = _marker_options(metafunc.definition).get("seeds", 1)
    seeds = list(range(seeds) if isinstance(seeds, int) else seeds)
    if not seeds:
        raise pytest.UsageError(f"{metafunc.definition.nodeid} needs at least one seed")
    return seeds


def _simulated_loop(seed: int) -> object:
    from systemserver_supervisor.sim.loop import SimLoop

    return SimLoop(seed)
