"""adbd itself: who may connect, what they may open, and under which uid."""

import traceback
from functools import partial

import anyio
from anyio.abc import ByteStream, TaskGroup

from systemserver.adb import keys
from systemserver.adb.framing import ProtocolError
from systemserver.adb.shell_service import serve_shell
from systemserver.adb.sync_service import SyncSession
from systemserver.adb.transport import Service, Stream, Transport
from systemserver.device.device import Device
from systemserver.shell import Shell
from systemserver_binder.errors import SystemServerError, describe, sole_error
from systemserver_binder.identity import ROOT_UID, SHELL_UID
from systemserver_binder.trace import Log

CONNECTIONS_MAX = 64
HANDSHAKE_TIMEOUT_S = 30.0
# How long the host gets to read why its connection is about to end.
FAREWELL_TIMEOUT_S = 2.0
FEATURES = "shell_v2,cmd"
_GONE = (anyio.EndOfStream, anyio.BrokenResourceError, anyio.ClosedResourceError)


class Daemon:
    """It starts as root, as on an engineering build, and is root again after a reboot."""

    def __init__(self, device: Device, tasks: TaskGroup) -> None:
        self._device = device
        self._tasks = tasks
        self._log = Log(device._process.tracer, "adbd")
        self._uid = ROOT_UID
        # Whether each has authenticated, the oldest first.
        self._connections: dict[anyio.CancelScope, bool] = {}
        self._is_up = anyio.Event()
        self._is_up.set()

    async def accept(self, socket: ByteStream) -> None:
        async with socket:
            if not self._make_room():
                self._log.warning(f"Refusing a connection: there are {CONNECTIONS_MAX} already")
                return
            with anyio.CancelScope() as scope:
                self._connections[scope] = False
                try:
                    await self._serve(Transport(socket), scope)
                except* _GONE:
                    self._log.info("A host has disconnected")
                except* (ProtocolError, SystemServerError, TimeoutError) as errors:
                    self._log.warning(f"Ending a connection: {describe(sole_error(errors))}")
                finally:
                    self._connections.pop(scope, None)

    def _make_room(self) -> bool:
        """Peers that never prove who they are must not keep out one that would."""
        strangers = [scope for scope, is_trusted in self._connections.items() if not is_trusted]
        if len(self._connections) >= CONNECTIONS_MAX and strangers:
            strangers[0].cancel()
            del self._connections[strangers[0]]
        return len(self._connections) < CONNECTIONS_MAX

    async def _serve(self, transport: Transport, scope: anyio.CancelScope) -> None:
        async with anyio.create_task_group() as tasks:
            with anyio.fail_after(HANDSHAKE_TIMEOUT_S):
                await transport.authenticate(self._is_signed, self._refuse_key)
            self._connections[scope] = True
            await self._is_up.wait()
            await transport.serve(await self._banner(), self._find, tasks)

    def _is_signed(self, token: bytes, signature: bytes) -> bool:
        trusted = keys.trusted_keys(self._device.config.adb_keys, self._log.warning)
        return keys.is_signed(token, signature, trusted)

    def _refuse_key(self, owner: str) -> None:
        self._log.warning(f"Refusing the unknown key of {owner!r}; add its adbkey.pub to adb_keys")

    async def _banner(self) -> str:
        properties = await self._device.properties()
        names = ("ro.product.name", "ro.product.model", "ro.product.device")
        product = "".join(f"{name}={properties[name]};" for name in names)
        return f"device::{product}features={FEATURES}"

    def _find(self, request: str) -> Service | None:
        head, _, argument = request.partition(":")
        name, *options = head.split(",")
        device = self._device.as_uid(self._uid)
        shell = Shell(device, self._reboot)
        services: dict[str, Service] = {
            "shell": partial(serve_shell, shell, options, argument),
            "exec": partial(serve_shell, shell, ["raw"], argument),
            "sync": lambda stream: SyncSession(device.files, stream).run(),
            "root": partial(self._become, ROOT_UID),
            "unroot": partial(self._become, SHELL_UID),
            "reboot": partial(self._serve_reboot, argument),
        }
        if name not in services:
            self._log.warning(f"There is no adb service {name[:50]!a}")
            return None
        return partial(self._contained, services[name])

    async def _contained(self, service: Service, stream: Stream) -> None:
        """What goes wrong in one stream ends that stream alone."""
        try:
            await service(stream)
        except* _GONE:
            raise
        except* (ProtocolError, SystemServerError) as errors:
            self._log.warning(f"Ending a stream: {sole_error(errors)}")
        except* Exception as errors:
            self._log.error("".join(traceback.format_exception(errors)))
            traceback.print_exception(errors)

    async def _become(self, uid: int, stream: Stream) -> None:
        is_root = uid == ROOT_UID
        if uid == self._uid:
            text = "adbd is already running as root" if is_root else "adbd not running as root"
            await stream.write(f"{text}\n".encode())
            return
        self._uid = uid
        try:
            with anyio.move_on_after(FAREWELL_TIMEOUT_S):
                await stream.write(
                    f"restarting adbd as {'root' if is_root else 'non root'}\n".encode()
                )
                await stream.flush()
        finally:
            self._hang_up()

    async def _serve_reboot(self, target: str, stream: Stream) -> None:
        if target:
            await stream.write(b"this device has no other mode to boot into\n")
        else:
            await self._reboot()

    async def _reboot(self) -> None:
        """It ends its caller, with every connection."""
        if self._is_up.is_set():
            self._uid, self._is_up = ROOT_UID, anyio.Event()
            self._tasks.start_soon(self._see_reboot_through)
        self._hang_up()
        await anyio.lowlevel.checkpoint()

    async def _see_reboot_through(self) -> None:
        """A host that dials meanwhile is answered when the boot has completed."""
        try:
            await self._device.reboot()
        except SystemServerError as error:
            self._log.error(f"The reboot failed: {error}")
        self._is_up.set()

    def _hang_up(self) -> None:
        for scope in self._connections:
            scope.cancel()
