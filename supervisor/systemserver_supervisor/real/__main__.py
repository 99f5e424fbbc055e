"""The nursery's process. Each order on its stdin brings the descriptors of one supervisor."""

import gc
import importlib
import os
import signal
import socket
import traceback
from typing import NoReturn

from systemserver_binder.thrift import collecting_rarely, import_structlog_without_rich

# What a process would otherwise import for itself, after the fork.
PRELOADED = (
    "anyio._backends._asyncio",
    "cryptography.hazmat.backends.openssl.backend",
    "uvloop",
    "systemserver_binder.real.plain_door",
    "systemserver_supervisor.real.supervising",
)


def preload() -> None:
    """Not the owner's services: they might start a thread, or gRPC, which no fork survives."""
    import_structlog_without_rich()
    from systemserver_services.api.roster import CORE_SERVICES, OPTIONAL_SERVICES
    from systemserver_supervisor.service_main import load_service

    for module in PRELOADED:
        importlib.import_module(module)
    for spec in (*CORE_SERVICES, *OPTIONAL_SERVICES.values()):
        load_service(spec)
    # Keeps the collector from touching, and so copying, the pages that the processes share.
    gc.freeze()


def become_supervisor(owner_pipe: int, answer_pipe: int, lock: int, log: int) -> NoReturn:
    from systemserver_supervisor.real.supervising import SupervisorProcess

    status = 1
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        nothing = os.open(os.devnull, os.O_RDONLY)
        for source, target in ((nothing, 0), (log, 1), (log, 2)):
            os.dup2(source, target)
        os.close(nothing)
        os.close(log)
        SupervisorProcess(owner_pipe, answer_pipe, lock).run()
        status = 0
    except Exception:
        traceback.print_exc()
    finally:
        # gRPC can hold up the interpreter's own exit for seconds.
        os._exit(status)


def serve_orders() -> None:
    orders = socket.socket(fileno=0)
    # Their owners learn of the supervisors' ends from their pipes.
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while True:
        kind, descriptors, _, _ = socket.recv_fds(orders, 1, 4)
        if not kind:
            return
        if kind == b"B":
            become_supervisor(*descriptors)
        if os.fork() == 0:
            os.setsid()
            become_supervisor(*descriptors)
        for descriptor in descriptors:
            os.close(descriptor)


with collecting_rarely():
    preload()
serve_orders()
