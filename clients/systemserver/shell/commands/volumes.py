"""`sm`: disks and volumes."""

from systemserver.shell.invocation import Command, Invocation
from systemserver.shell.values import parse_boolean
from systemserver_binder.errors import IllegalArgumentError

_VOLUME_TYPES = ("public", "private", "emulated", "stub")
_USAGE = (
    "usage: sm list-disks [adoptable]",
    "       sm list-volumes [public|private|emulated|stub|all]",
    "       sm has-adoptable",
    "       sm get-primary-storage-uuid",
    "       sm set-virtual-disk [true|false]",
    "       sm partition DISK private",
    "       sm forget [UUID|all]",
)


async def sm(call: Invocation) -> int:
    subcommand = _SUBCOMMANDS.get(call.args.optional() or "")
    if subcommand is None:
        await call.err.lines(_USAGE)
        return 1
    return await subcommand(call)


async def list_disks(call: Invocation) -> int:
    await call.out.lines(await call.device.storage.disks())
    return 0


async def list_volumes(call: Invocation) -> int:
    wanted = call.args.optional()
    await call.out.lines(
        f"{volume.id} mounted {volume.uuid or 'null'}"
        for volume in await call.device.storage.volumes()
        if wanted not in _VOLUME_TYPES or volume.type == wanted
    )
    return 0


async def has_adoptable(call: Invocation) -> int:
    await call.out.line("true")
    return 0


async def get_primary_storage_uuid(call: Invocation) -> int:
    """Primary storage is always internal, which has no UUID."""
    await call.out.line("null")
    return 0


async def set_virtual_disk(call: Invocation) -> int:
    await call.device.storage.set_virtual_disk(parse_boolean(call.args.required()))
    return 0


async def partition(call: Invocation) -> int:
    disk, kind = call.args.required(), call.args.required()
    if kind != "private":
        raise IllegalArgumentError(f"Unsupported partition type {kind}")
    await call.device.storage.adopt_volume(disk)
    return 0


async def forget(call: Invocation) -> int:
    storage, uuid = call.device.storage, call.args.required()
    uuids = (
        [each.uuid for each in await storage.volumes() if each.uuid] if uuid == "all" else [uuid]
    )
    for each in uuids:
        await storage.forget_volume(each)
    return 0


_SUBCOMMANDS: dict[str, Command] = {
    "forget": forget,
    "get-primary-storage-uuid": get_primary_storage_uuid,
    "has-adoptable": has_adoptable,
    "list-disks": list_disks,
    "list-volumes": list_volumes,
    "partition": partition,
    "set-virtual-disk": set_virtual_disk,
}
