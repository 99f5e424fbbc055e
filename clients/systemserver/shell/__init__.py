"""Android's shell commands, with Android's texts, streams and exit codes.

A command is an async function of one `Invocation` that returns its exit code. `programs.PROGRAMS`
names them. They use only anyio and the `Device`, so they run on any host.
"""

from systemserver.shell.running import Shell, capture
from systemserver.shell.streams import Streams

__all__ = ["Shell", "Streams", "capture"]
