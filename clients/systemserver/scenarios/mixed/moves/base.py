"""What all moves share: the device, and what an operation's numbers stand for."""

from collections.abc import Sequence
from typing import TypeVar

from systemserver.device.device import Device
from systemserver.scenarios.mixed.operation import Operation
from systemserver_services.api import User

ChoiceT = TypeVar("ChoiceT")


def choose(operation: Operation, choices: Sequence[ChoiceT]) -> ChoiceT:
    return choices[operation.variant % len(choices)]


def choose_user(operation: Operation, users: Sequence[User]) -> User:
    return users[-1 - operation.user % len(users)]


class Moves:
    def __init__(self, device: Device) -> None:
        self._device = device

    async def _user(self, operation: Operation) -> User:
        return choose_user(operation, await self._device.users.list())

    async def _user_id(self, operation: Operation) -> int:
        return (await self._user(operation)).id
