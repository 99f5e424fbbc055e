from collections.abc import Callable
from typing import NamedTuple


class Case(NamedTuple):
    rule: str
    message: str
    scenario: Callable
    breakage: Callable
    profile: str = "phone"
