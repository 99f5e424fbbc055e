from xml.etree import ElementTree

import pytest

import systemserver

pytestmark = pytest.mark.anyio


async def names_for(device, user_id):
    return {package.name for package in await device.packages.list(user=user_id)}


@pytest.mark.systemserver(config={"system_packages": ["com.example.clock"]})
async def test_system_packages_come_and_go_with_a_user(device):
    system = await names_for(device, 0)
    assert system >= {"android", "com.android.systemui", "com.example.clock"}
    assert await names_for(device, 10) == set()

    await device.users.create("Ada")
    assert await names_for(device, 10) == system
    packages = {package.name: package for package in await device.packages.list()}
    assert {package.user_ids for package in packages.values()} == {(0, 10)}
    assert packages["android"].app_id == 1000
    assert 10_000 <= packages["com.example.clock"].app_id <= 19_999

    await device.users.remove(10)
    assert await names_for(device, 10) == set()
    assert {package.user_ids for package in await device.packages.list()} == {(0,)}


async def test_package_restrictions_are_written_and_read_in_androids_format(tmp_path):
    file = tmp_path / "data/system/users/10/package-restrictions.xml"
    async with systemserver.boot(tmp_path) as device:
        await device.users.create("Ada")
        installed = await names_for(device, 10)

    root = ElementTree.parse(file).getroot()
    assert root.tag == "package-restrictions"
    assert {pkg.get("name") for pkg in root.iterfind("pkg")} == installed
    for pkg in root.iterfind("pkg"):
        assert pkg.keys() == ["name", "first-install-time"]
        assert 10**12 < int(pkg.get("first-install-time"), 16) < 10**13
    assert [child.tag for child in root][len(installed) :] == [
        "preferred-activities",
        "persistent-preferred-activities",
        "crossProfile-intent-filters",
    ]

    settings = 'name="com.android.settings"'
    file.write_text(file.read_text().replace(settings, f'{settings} inst="false"'))
    async with systemserver.boot(tmp_path) as device:
        assert installed - await names_for(device, 10) == {"com.android.settings"}
        assert await names_for(device, 0) == installed
        await device.users.remove(10)
    assert not file.parent.exists()
