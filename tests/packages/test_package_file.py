from xml.etree import ElementTree

import pytest

import systemserver
from package_support import SAMPLES, needs_samples
from systemserver_protos.intent_pb2 import IntentFilter
from systemserver_services.api.formats.xml_files import parse_xml
from systemserver_services.package import restrictions_file, routes_format
from systemserver_services.package.routes import CrossProfileFilter, PreferredActivity, Routes

pytestmark = pytest.mark.anyio

FROM_ANDROID = b"""<package-restrictions>
  <pkg name="a.b" ceDataInode="7" blocked="true" first-install-time="ff">
    <suspend-params suspending-package="x.y"><dialog-info title="Wait" /></suspend-params>
  </pkg>
  <preferred-activities>
    <item name="a.b/.Home" match="100000" always="true" set="1">
      <set name="a.b/.Home" /><filter><action name="MAIN" /><type name="image" /></filter>
    </item>
    <item name="a.b/.Last" always="false"><filter><action name="VIEW" /></filter></item>
  </preferred-activities>
  <default-apps><default-browser packageName="a.b" /></default-apps>
</package-restrictions>"""


def read(content):
    return restrictions_file.read_file(parse_xml(content, "package-restrictions"))


def shape(element):
    return element.tag, element.attrib, sorted(map(shape, element), key=str)


@needs_samples
async def test_a_real_file_gives_its_figures_and_keeps_them_through_a_rewrite(tmp_path):
    source = SAMPLES / "users-version7"
    original = ElementTree.parse(source / "0/package-restrictions.xml").findall("pkg")
    names = [each.get("name") for each in original]
    config = {"system_packages": [name for name in names if name != "com.android.htmlviewer"]}
    async with systemserver.boot(tmp_path, import_from=source, config=config):
        pass
    async with systemserver.boot(tmp_path, config={"system_packages": names}) as device:
        states = {name: await device.packages.state(name) for name in names}
        for is_hidden in (True, False):
            await device.packages.set_hidden("com.android.nfc", is_hidden)

    assert len(states) == sum(state.installed for state in states.values()) == 73
    assert sum(state.stopped for state in states.values()) == 60
    assert sum(state.enabled == 1 for state in states.values()) == 60
    assert states["com.android.nfc"].enabled == 2
    disabled = [len(s.disabled_components) for s in states.values() if s.disabled_components]
    assert (sum(disabled), len(disabled)) == (15, 7)
    assert sum(len(state.enabled_components) for state in states.values()) == 1

    rewritten = ElementTree.parse(tmp_path / "data/system/users/0/package-restrictions.xml")
    for before, after in zip(original, rewritten.findall("pkg"), strict=False):
        assert after.attrib.pop("first-install-time") == "0"
        assert shape(after) == shape(before)
    assert rewritten.find("default-apps") is not None


def test_routes_are_read_and_written_and_what_android_wrote_beside_them_stays():
    file = read(FROM_ANDROID)
    assert (file.states["a.b"].hidden, file.states["a.b"].suspended) == (True, True)
    home = PreferredActivity(
        "a.b", "a.b.Home", IntentFilter(actions=["MAIN"], mime_types=["image/*"])
    )
    assert file.routes == Routes((home,))

    whole = IntentFilter(
        actions=['<"&'],
        categories=["C"],
        schemes=["https"],
        authorities=[{"host": "a"}, {"host": "b", "port": 0}],
        paths=[{"kind": "PATTERN_KIND_SIMPLE_GLOB", "pattern": ".*"}],
        scheme_specific_parts=[{"kind": "PATTERN_KIND_PREFIX", "pattern": "p"}],
        mime_types=["*/*"],
        priority=3,
    )
    routes = Routes(
        (home, PreferredActivity("c.d", "e.F", whole, is_persistent=True)),
        (CrossProfileFilter(10, whole, 4, "c.d", 20),),
    )
    sections = routes_format.with_routes(file.sections, routes)
    content = restrictions_file.serialize(restrictions_file.UserFile(file.states, sections))
    assert (read(content).routes, read(content).states) == (routes, file.states)
    for kept in (b'<set name="a.b/.Home"', b"a.b/.Last", b'title="Wait"', b"default-browser"):
        assert kept in content


@pytest.mark.systemserver(
    config={"system_packages": [f"com.vendor.product.app{n}" for n in range(500)], "max_users": 101}
)
async def test_500_packages_and_100_users_fit_in_a_call(device):
    for number in range(100):
        await device.users.create(f"User {number}")
    packages = await device.packages.list()
    assert {len(package.user_ids) for package in packages} == {101}
    assert (await device.dump("package")).count("Package [") == len(packages) == 506
