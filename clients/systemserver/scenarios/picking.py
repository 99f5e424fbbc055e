"""What an operation's numbers stand for."""

from collections.abc import Sequence
from typing import TypeVar

from systemserver.scenarios.operation import Operation
from systemserver_services.api import User

ChoiceT = TypeVar("ChoiceT")


def choose(operation: Operation, choices: Sequence[ChoiceT]) -> ChoiceT:
    return choices[operation.variant % len(choices)]


def place(operation: Operation, users: Sequence[User]) -> User:
    return users[-1 - operation.user % len(users)]
