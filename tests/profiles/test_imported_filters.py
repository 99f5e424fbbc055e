"""The cross-profile filters in a real device's `package-restrictions.xml`."""

import pytest

import systemserver
from profiles.manifests import activity, handles, install, intent

pytestmark = pytest.mark.anyio

TYPE = "android.os.usertype"
SEND = intent("SEND", mime_type="text/plain")
SCAN = intent("com.example.SCAN")
FILES = {
    "userlist.xml": """
        <users version="11" nextSerialNumber="20"><user id="0"/><user id="10"/></users>""",
    "0.xml": f'<user id="0" flags="19475" type="{TYPE}.full.SYSTEM" profileGroupId="0"/>',
    "10.xml": f"""
        <user id="10" flags="4144" type="{TYPE}.profile.MANAGED" profileGroupId="0">
          <restrictions no_sharing_into_profile="true"/>
        </user>""",
    "0/package-restrictions.xml": f"""
        <package-restrictions><crossProfile-intent-filters>
          <item targetUserId="10" flags="0" ownerPackage="android">
            <filter><action name="{SEND.action}"/><type name="*"/></filter>
          </item>
          <item targetUserId="10" flags="0" ownerPackage="com.admin">
            <filter><action name="{SCAN.action}"/></filter>
          </item>
          <item targetUserId="11" flags="0" ownerPackage="com.admin">
            <filter><action name="{SCAN.action}"/></filter>
          </item>
        </crossProfile-intent-filters></package-restrictions>""",
}


async def test_an_admins_filter_counts_but_no_stale_default_and_none_to_a_lost_user(tmp_path):
    source = tmp_path / "users"
    (source / "0").mkdir(parents=True)
    for name, text in FILES.items():
        (source / name).write_text(text)
    async with systemserver.boot(tmp_path / "device", import_from=source) as device:
        private = await device.users.create_profile("Private", type=f"{TYPE}.profile.PRIVATE")
        assert private.id == 11
        await install(device, "com.a", activity(handles(SEND), handles(SCAN)), users=[10, 11])
        assert [each.user_id for each in await device.intents.query(SCAN)] == [10]
        assert await device.intents.query(SEND) == []
