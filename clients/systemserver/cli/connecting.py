"""Running one piece of work against the device in a directory."""

from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from systemserver_binder.thrift import import_structlog_without_rich

if TYPE_CHECKING:
    from systemserver.device.device import Device

ResultT = TypeVar("ResultT")


def on_device(directory: Path | None, work: Callable[["Device"], Awaitable[ResultT]]) -> ResultT:
    import_structlog_without_rich()
    import anyio

    from systemserver.device.booting import connect

    async def connect_and_work() -> ResultT:
        async with connect(directory) as device:
            return await work(device)

    return anyio.run(connect_and_work)
