"""A `Device` for code that is not async."""

import functools
import inspect
from collections.abc import Awaitable, Callable, Iterator
from contextlib import AbstractAsyncContextManager, contextmanager
from dataclasses import is_dataclass
from typing import Any

import anyio.to_thread
from anyio.from_thread import BlockingPortal


class Blocking:
    """Has the attributes of what it wraps. Calls return their results, `async with` becomes `with`,
    and a receiver may be a plain function."""

    def __init__(self, target: object, portal: BlockingPortal) -> None:
        self._target = target
        self._portal = portal

    def __dir__(self) -> list[str]:
        return dir(self._target)

    def __getattr__(self, name: str) -> Any:
        attribute = getattr(self._target, name)
        if not inspect.ismethod(attribute):
            return self._wrap(attribute)

        @functools.wraps(attribute)
        def call(*args: object, **kwargs: object) -> object:
            arguments = [_as_async(argument) for argument in args]
            keywords = {key: _as_async(value) for key, value in kwargs.items()}
            return self._wrap(self._portal.call(lambda: attribute(*arguments, **keywords)))

        return call

    def _wrap(self, value: object) -> object:
        if isinstance(value, AbstractAsyncContextManager):
            return self._block(value)
        return Blocking(value, self._portal) if _is_handle(value) else value

    @contextmanager
    def _block(self, block: AbstractAsyncContextManager[object]) -> Iterator[object]:
        with self._portal.wrap_async_context_manager(block) as value:
            yield self._wrap(value)


def _is_handle(value: object) -> bool:
    module = type(value).__module__
    # The clients that an app's process uses too are there, among plain values.
    if module.startswith("systemserver_services.api."):
        return bool(inspect.getmembers(type(value), inspect.iscoroutinefunction))
    return module.startswith(f"{__package__}.") and not is_dataclass(value)


def _as_async(argument: object) -> object:
    if not inspect.isroutine(argument) or inspect.iscoroutinefunction(argument):
        return argument
    return _in_a_thread(argument)


def _in_a_thread(function: Callable[..., object]) -> Callable[..., Awaitable[object]]:
    """So that it may block, and call the device itself."""

    @functools.wraps(function)
    async def run(*args: object) -> object:
        return await anyio.to_thread.run_sync(function, *args, abandon_on_cancel=True)

    return run
