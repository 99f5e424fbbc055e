"""Apps for the tests: the probe, which has handlers, and manifests made to order."""

from pathlib import Path

import pytest

from support import short

PROBE = "com.example.probe"
PROBE_DIRECTORY = Path(__file__).parent / "probe"
with_probe = pytest.mark.systemserver(config={"apps": [PROBE_DIRECTORY]})

APP = "com.example.app"
PING = "com.example.PING"
BOOT_COMPLETED = "android.intent.action.BOOT_COMPLETED"
LOCKED_BOOT_COMPLETED = "android.intent.action.LOCKED_BOOT_COMPLETED"

MAIN = '<activity android:name=".Main" android:exported="true" />'
SYNC = '<service android:name=".Sync" android:exported="true" />'


def manifest(*components, package=APP, application="", uses=(), head=""):
    permissions = "".join(
        f'<uses-permission android:name="android.permission.{p}" />' for p in uses
    )
    return (
        f'<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="{package}">'
        f"{head}{permissions}<application {application}>{''.join(components)}</application>"
        "</manifest>"
    )


def receiver(*actions, name=".Receiver", attributes='android:exported="true"', priority=0):
    listed = "".join(f'<action android:name="{action}" />' for action in actions)
    return (
        f'<receiver android:name="{name}" {attributes}>'
        f'<intent-filter android:priority="{priority}">{listed}</intent-filter></receiver>'
    )


async def preinstall(device, *components, **options):
    package = await device.packages.install(manifest(*components, **options), system=True)
    await device.wait_until_idle()
    return package


async def second_user(device):
    user = await device.users.create("Ada")
    await device.activity.start_user(user.id)
    await device.wait_until_idle()
    return user.id


async def running(device):
    await device.wait_until_idle()
    return {app.name: app for app in await device.apps.running()}


async def story(device, package=APP, **options):
    """What has reached the app, as in "Main on_create"."""
    await device.wait_until_idle()
    events = await device.apps.events(package, **options)
    return [f"{short(e.component)} {e.callback} {short(e.subject)}".rstrip() for e in events]


async def inside(device, user_id, method, what="", **values):
    """Has one user's probe try something."""
    answer = await device.content.call(
        f"content://{user_id}@probe", method, {"what": what, **values}
    )
    return answer["outcome"]
