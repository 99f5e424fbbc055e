"""A Python that has imported all that a device needs, and makes supervisors on request.

This is its client's side. It imports nothing of ours, so that one can be started before the client
does its own imports.
"""

import os
import socket
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

# These take effect when Python starts or imports, so a nursery cannot take on new values.
_FIXED_VARIABLES = ("PYTHON", "GRPC_", "PROTOCOL_BUFFERS_")


class Nursery:
    def __init__(self, *, is_reusable: bool = False) -> None:
        """A reusable one forks each supervisor. Any other becomes its one supervisor."""
        self.is_reusable = is_reusable
        self.environment = _fixed_environment()
        self._orders, theirs = socket.socketpair()
        with theirs:
            self.process = subprocess.Popen(
                # -P: a file in the working directory must not stand in for one of our imports.
                [sys.executable, "-P", "-m", "systemserver_supervisor.real"],
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                start_new_session=True,
            )

    def order(self, descriptors: Sequence[int]) -> None:
        socket.send_fds(self._orders, [b"F" if self.is_reusable else b"B"], descriptors)

    def close(self) -> None:
        """It ends, unless it has become a supervisor."""
        self._orders.close()

    def dismiss(self) -> None:
        """Ends it at once. The supervisors that it has forked live on."""
        self.close()
        self.process.kill()
        self.process.wait()


@dataclass
class _Warmth:
    is_kept: bool = False
    nurseries: list[Nursery] = field(default_factory=list)


_warm = _Warmth()


@contextmanager
def keeping_warm() -> Iterator[None]:
    """Within it, only this process's first boot pays for the imports."""
    was_kept, _warm.is_kept = _warm.is_kept, True
    try:
        yield
    finally:
        _warm.is_kept = was_kept
        while _warm.nurseries and not was_kept:
            _warm.nurseries.pop().dismiss()


def find_nursery() -> Nursery:
    if not _warm.is_kept:
        return Nursery()
    for nursery in _warm.nurseries:
        if nursery.environment == _fixed_environment() and nursery.process.poll() is None:
            return nursery
    _warm.nurseries.append(Nursery(is_reusable=True))
    return _warm.nurseries[-1]


def _fixed_environment() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if name.startswith(_FIXED_VARIABLES)}
