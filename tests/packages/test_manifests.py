import pytest

from package_support import ANDROID, APP, RECEIVER, app_directory, manifest
from systemserver.configuration import ConfigError, differences, load_config
from systemserver_protos import intent_pb2
from systemserver_services.api.formats.text_files import TextError
from systemserver_services.package.manifest import parse_manifest
from systemserver_services.package.permissions import Protection

FROM_A_SOURCE_TREE = """<?xml version="1.0" encoding="utf-8"?>
<!-- A licence. -->
<manifest xmlns:a="http://schemas.android.com/apk/res/android"
    xmlns:t="http://schemas.android.com/tools" a:versionCode="7" a:versionName="1.2">
  <uses-sdk a:minSdkVersion="26" a:targetSdkVersion="34" t:overrideLibrary="x" />
  <permission a:name="${applicationId}.READ" a:protectionLevel="signature|privileged" />
  <uses-permission a:name="android.permission.CAMERA" />
  <uses-permission a:name="android.permission.BLUETOOTH" a:maxSdkVersion="30" />
  <uses-permission a:name="android.permission.NFC" t:node="remove" />
  <queries><provider a:authorities="other" /></queries>
  <application a:label="@string/app_name" a:directBootAware="true" a:permission="all" t:ignore="X">
    <activity a:name="Main" a:label="Notes" a:directBootAware="false">
      <intent-filter a:priority="-5">
        <action a:name="android.intent.action.VIEW" />
        <category a:name="android.intent.category.DEFAULT" />
        <data a:scheme="http" /><data a:scheme="https" a:host="*.example.com" a:port="8080" />
        <data a:pathPattern=".*\\\\.txt" a:mimeType="text/*" /><data a:pathPrefix="/n" />
      </intent-filter>
      <meta-data a:name="k" a:value="v" />
    </activity>
    <activity-alias a:name=".Alias" a:targetActivity=".Main" a:enabled="false" />
    <service a:name="org.lib.Jobs$Inner" a:enabled="@bool/jobs" a:exported="true" />
    <provider a:name=".Notes" a:authorities="${applicationId}.notes;b" a:readPermission="r" />
    <provider a:name="androidx.startup.InitializationProvider" t:node="remove" />
  </application>
</manifest>
"""


def test_a_manifest_from_a_source_tree():
    read = parse_manifest(FROM_A_SOURCE_TREE, APP)
    assert (read.package, read.label, read.version_code, read.version_name) == (APP, APP, 7, "1.2")
    assert (read.min_sdk, read.target_sdk) == (26, 34)
    assert read.requested_permissions == ("android.permission.CAMERA",)
    assert read.declared_permissions == {f"{APP}.READ": Protection.SIGNATURE}
    infos = [component.info for component in read.components]
    assert [(i.name, i.label, i.exported, i.direct_boot_aware, i.permission) for i in infos] == [
        (f"{APP}.Main", "Notes", True, False, "all"),
        (f"{APP}.Alias", "Notes", False, False, ""),
        ("org.lib.Jobs$Inner", APP, True, True, "all"),
        (f"{APP}.Notes", APP, False, True, "r"),
    ]
    assert [component.enabled for component in read.components] == [True, False, True, True]
    assert (infos[3].authorities, infos[3].write_permission) == ([f"{APP}.notes", "b"], "all")
    assert infos[0].filters[0] == intent_pb2.IntentFilter(
        actions=["android.intent.action.VIEW"],
        categories=["android.intent.category.DEFAULT"],
        schemes=["http", "https"],
        authorities=[{"host": "*.example.com", "port": 8080}],
        paths=[
            {"kind": "PATTERN_KIND_SIMPLE_GLOB", "pattern": r".*\.txt"},
            {"kind": "PATTERN_KIND_PREFIX", "pattern": "/n"},
        ],
        mime_types=["text/*"],
        priority=-5,
    )


def test_the_prefix_android_may_belong_to_another_namespace():
    inside = '<receiver xmlns:android="urn:other" android:name=".R" />'
    with pytest.raises(TextError, match="has no android:name"):
        parse_manifest(manifest(inside=inside))


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (manifest(inside="<receiver />"), "line 3: <receiver> has no android:name"),
        (manifest(inside='<service android:name="a b" />'), "line 3: .* not a class's name"),
        (manifest(inside='<provider android:name="P" />'), "line 3: .* no android:authorities"),
        (manifest(application='android:enabled="yes"'), "line 2: .* neither true nor false"),
        (manifest(inside='<receiver android:name="R">'), "line 3: mismatched tag"),
        (
            manifest(inside='<activity-alias android:name="A" android:targetActivity="B" />'),
            "line 3: the target .* is not declared",
        ),
        (manifest("../up"), "line 1: '../up' is not a package's name"),
        (manifest(None), "line 1: <manifest> names no package; add package="),
        (f"<resources {ANDROID} />", "line 1: its root is <resources>"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(tmp_path, text, fault):
    folder = app_directory(tmp_path / "main", text)
    with pytest.raises(ConfigError, match=rf"main/AndroidManifest\.xml .*: {fault}"):
        load_config("phone", {"apps": [folder]})


def test_a_binary_manifest_is_refused(tmp_path):
    (tmp_path / "AndroidManifest.xml").write_bytes(b"\x03\x00\x08\x00\xff\x10")
    with pytest.raises(ConfigError, match="compiled, binary manifest"):
        load_config("phone", {"apps": [tmp_path]})


def test_apps_are_found_from_the_config_file_and_survive_being_saved(tmp_path):
    folder = app_directory(tmp_path / "apps" / APP, "")
    (folder / "AndroidManifest.xml").write_text(manifest(None), encoding="utf-16")
    (tmp_path / "device.toml").write_text(f'apps = ["apps/{APP}/"]')
    config = load_config("phone", tmp_path / "device.toml")
    [app] = config.apps
    assert (app.package, app.manifest, app.directory) == (APP, manifest(None), str(folder))
    assert load_config("phone", differences(config, "phone")) == config


def test_apps_that_cannot_be_on_one_device_are_refused(tmp_path):
    provider = '<provider android:name="P" android:authorities="notes" />'
    first = app_directory(tmp_path / "a", manifest("com.a", provider))
    for name, inside, fault in [
        ("com.a", RECEIVER, "both have the package com.a"),
        ("com.android.settings", RECEIVER, "the stock image and"),
        ("com.b", provider, "authority notes of com.b is declared by com.a"),
    ]:
        second = app_directory(tmp_path / name, manifest(name, inside))
        with pytest.raises(ConfigError, match=fault):
            load_config("phone", {"apps": [first, second]})
    with pytest.raises(ConfigError, match="takes directories"):
        load_config("phone", {"apps": [tmp_path / "absent"]})
