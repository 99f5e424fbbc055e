"""Plays `package`'s part, and an app's."""

from systemserver_protos.storage_pb2 import AppData
from systemserver_services.api.managers.app_storage import AppFiles

NOTES = ("com.example.notes", 10123, 1)
MAIL = ("com.example.mail", 10124, 1)


async def give_apps(device, user_id, *apps):
    serial = (await device.users.get(user_id)).serial
    claims = [AppData(package=name, app_id=app_id, stamp=stamp) for name, app_id, stamp in apps]
    await device._connection.peers.storage.reconcile_app_data(
        user_id=user_id, serial=serial, apps=claims
    )


async def started_user(device, *apps):
    user = await device.users.create("Ada")
    await device.activity.start_user(user.id)
    await device.wait_until_idle()
    await give_apps(device, user.id, *apps)
    return user.id


def files_of(device, uid):
    connection = device.as_uid(uid)._connection
    return AppFiles(connection.binder, connection.token)


def directories_of(user_id, package):
    return [
        f"/data/user/{user_id}/{package}",
        f"/data/user_de/{user_id}/{package}",
        f"/storage/emulated/{user_id}/Android/data/{package}",
    ]


async def output(device, line):
    result = await device.shell(line)
    assert (result.stderr, result.exit_code) == ("", 0), line
    return result.stdout.splitlines()
