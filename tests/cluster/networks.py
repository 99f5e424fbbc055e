"""Where a cluster's hosts are, and how one is cut off."""

import os
import shutil
import signal
import subprocess
from contextlib import ExitStack, contextmanager

from support import free_port, require_or_skip

CUT = """
table inet cut {
  chain in { type filter hook input priority 0; policy drop; }
  chain out { type filter hook output priority 0; policy drop; }
}
"""


class Loopback:
    """A frozen process is as silent as one that is cut off."""

    def address_of(self, name):
        return f"127.0.0.1:{free_port()}"

    def prefix_for(self, name):
        return []

    @contextmanager
    def cutting_off(self, name, pid):
        os.kill(pid, signal.SIGSTOP)
        try:
            yield
        finally:
            os.kill(pid, signal.SIGCONT)


class Namespaces:
    """A network namespace for each host, and one more for the bridge between them."""

    def __init__(self, stack: ExitStack, names):
        if not (shutil.which("ip") and shutil.which("nft")):
            require_or_skip("network namespaces need `ip` and `nft`")
        self._numbers = {name: number for number, name in enumerate(names, 1)}
        try:
            self._add(stack, "hub")
        except subprocess.CalledProcessError:
            require_or_skip("making network namespaces needs root")
        self._run("hub", "ip link add bridge0 up type bridge")
        for name, number in self._numbers.items():
            self._add(stack, name)
            peer = f"peer name eth0 netns {self._namespace(name)}"
            self._run("hub", f"ip link add host{number} up master bridge0 type veth {peer}")
            self._run(name, f"ip address add 10.77.0.{number}/24 dev eth0")
            self._run(name, "ip link set eth0 up")
            self._run(name, "ip link set lo up")

    def address_of(self, name):
        return f"10.77.0.{self._numbers[name]}:7600"

    def prefix_for(self, name):
        return ["ip", "netns", "exec", self._namespace(name)]

    @contextmanager
    def cutting_off(self, name, pid):
        self._run(name, "nft -f -", input=CUT.encode())
        try:
            yield
        finally:
            self._run(name, "nft delete table inet cut")

    def _namespace(self, name):
        return f"systemserver-{os.getpid()}-{name}"

    def _add(self, stack, name):
        subprocess.run(["ip", "netns", "add", self._namespace(name)], check=True)
        stack.callback(subprocess.run, ["ip", "netns", "delete", self._namespace(name)])

    def _run(self, name, command, **options):
        subprocess.run([*self.prefix_for(name), *command.split()], check=True, **options)
