"""What the tests of packages share."""

from pathlib import Path

import pytest

SAMPLES = Path(__file__).parents[2] / "shared" / "samples"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the sample files are absent")

ANDROID = 'xmlns:android="http://schemas.android.com/apk/res/android"'
APP = "com.example.app"
CAMERA = "android.permission.CAMERA"
ACROSS_USERS = "android.permission.INTERACT_ACROSS_USERS"
RECEIVER = '<receiver android:name=".Receiver" />'


def manifest(package=APP, inside=RECEIVER, *, uses=(), beside="", application=""):
    requests = "".join(f'<uses-permission android:name="{name}" />' for name in uses)
    name = f'package="{package}"' if package else ""
    return (
        f"<manifest {ANDROID} {name}>{requests}{beside}\n"
        f"<application {application}>\n{inside}</application></manifest>"
    )


def app_directory(folder, text):
    folder.mkdir(parents=True)
    (folder / "AndroidManifest.xml").write_text(text)
    return folder


async def names_for(device, user_id):
    return {package.name for package in await device.packages.list(user=user_id)}


async def find(device, name=APP):
    return next((each for each in await device.packages.list() if each.name == name), None)


async def holders(device, name=APP):
    package = await find(device, name)
    return () if package is None else package.user_ids
