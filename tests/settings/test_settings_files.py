"""Files that Android wrote, and files that are damaged or another user's."""

import pytest

import systemserver
from importing.test_abx import encode, string
from systemserver_services.api.formats.xml_files import parse_xml

USER_LIST = '<users nextSerialNumber="10" version="11"><user id="0" /></users>'
OWNER = '<user id="0" serialNumber="0" flags="19475" type="android.os.usertype.full.SYSTEM" />'
FILES = {
    "secure": """<settings version="213">
        <setting id="7" name="plain" value="1" package="android" defaultValue="0" />
        <setting id="8" name="binary" valueBase64="AGEACgBi" package="android" />
        <setting id="9" name="null" package="android" />
        </settings>
        <namespaceHashes />
        """,
    "system": '<settings serialNumber="7"><setting name="theirs" value="1" /></settings>',
    "global": "<settings><setting",
}


@pytest.mark.anyio
async def test_an_imported_devices_files(tmp_path, systemserver_config):
    (tmp_path / "0").mkdir()
    (tmp_path / "userlist.xml").write_text(USER_LIST)
    (tmp_path / "0.xml").write_text(OWNER)
    for namespace, content in FILES.items():
        (tmp_path / "0" / f"settings_{namespace}.xml").write_text(content)
    async with systemserver.boot(import_from=tmp_path, config=systemserver_config) as device:
        await device.settings.put("secure", "new", "2")
        assert await device.settings.list("secure") == {"plain": "1", "binary": "a\nb", "new": "2"}
        assert await device.settings.list("system") == {}
        assert "settings_system" not in (await device.shell("ls /data/system/users/0")).stdout
        with pytest.raises(systemserver.DiskError, match=r"settings_global\.xml is damaged"):
            await device.settings.put("global", "new", "2")


def test_abx_may_have_androids_second_root():
    first = encode("settings", {}, ("setting", {"name": "a"})).removesuffix(b"\x11")
    hashes = b"\xff\xff" + string(b"namespaceHashes")
    content = first + b"\x32" + hashes + b"\x33" + hashes + b"\x11"
    root = parse_xml(content, "settings", trailer="namespaceHashes")
    assert [each.get("name") for each in root] == ["a"]
