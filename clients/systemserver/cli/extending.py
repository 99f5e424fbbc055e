"""`systemserver protoc` and `systemserver bridge`"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from systemserver.cli.connecting import on_device
from systemserver.cli.options import Directory

if TYPE_CHECKING:
    from systemserver.device.device import Device

app = typer.Typer()


@app.command()
def protoc(
    protos: Annotated[
        list[Path], typer.Argument(metavar="FILE.proto...", exists=True, dir_okay=False)
    ],
    root: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Where imports begin. By default, each file's own directory."
        ),
    ] = None,
) -> None:
    """Compile the .proto files of a service of your own.

    Its messages, a typed proxy and a servicer are written beside each.
    """
    from systemserver_binder.errors import IllegalArgumentError
    from systemserver_protos.generate import ProtoError, generate

    for proto in (each.resolve() for each in protos):
        try:
            files = generate([proto], root.resolve() if root else proto.parent)
        except ProtoError as error:
            raise IllegalArgumentError(str(error)) from None
        for path, text in sorted(files.items()):
            path.write_text(text, encoding="utf-8")
            print(path)


@app.command()
def bridge(
    address: Annotated[
        str, typer.Argument(help="The server's gRPC target, such as 127.0.0.1:50051.")
    ],
    observe: Annotated[bool, typer.Option("--observe", help="As a switch observer.")] = False,
    actions: Annotated[
        list[str] | None,
        typer.Option("--receive", metavar="ACTION", help="As a receiver. May be repeated."),
    ] = None,
    priority: Annotated[int, typer.Option(metavar="N", help="The receiver's.")] = 0,
    name: Annotated[str, typer.Option(help="What logs and traces call it.")] = "bridge",
    directory: Directory = None,
) -> None:
    """Make a plain gRPC server an observer or a receiver. Runs until Ctrl-C."""
    from contextlib import AsyncExitStack

    from systemserver.foreign import GrpcObserver, GrpcReceiver

    if not observe and not actions:
        raise typer.BadParameter("give --observe, --receive ACTION, or both")

    def complain(message: str) -> None:
        print(f"systemserver: {message}", file=sys.stderr)

    async def stay_registered(device: "Device") -> None:
        async with AsyncExitStack() as stack:
            if observe:
                observer = GrpcObserver(address, on_error=complain)
                await stack.enter_async_context(
                    device.activity.observe_switches(observer, name=name)
                )
            if actions:
                receiver = GrpcReceiver(address, on_error=complain)
                await stack.enter_async_context(
                    device.activity.receive(actions, receiver, priority=priority, name=name)
                )
            print(f"Registered {address}.", flush=True)
            await device.wait_for_shutdown()

    on_device(directory, stay_registered)
