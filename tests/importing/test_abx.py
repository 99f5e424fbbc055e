import struct
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from systemserver.configuration import ConfigError, load_config
from systemserver.importing.importer import import_users
from systemserver_services.api.formats.abx import parse_abx
from systemserver_services.api.formats.text_files import TextError

SAMPLES = Path(__file__).parents[3] / "shared" / "samples" / "abx"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the sample files are absent")
seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=300,
    suppress_health_check=list(HealthCheck),
)

MAGIC = b"ABX\0"
USER_10 = bytes.fromhex("41425800 10 32 FFFF 0004 75736572 6F FFFF 0002 6964 0000000A 33 0000 11")
START_A, END_A = b"\x32\xff\xff\x00\x01a", b"\x33\x00\x00"
NAME_B = b"\xff\xff\x00\x01b"


def string(raw):
    return struct.pack(">H", len(raw)) + raw


def within_a(tokens):
    return MAGIC + b"\x10" + START_A + tokens + END_A + b"\x11"


def encode(tag, attributes, *children):
    """A child is a text, or a tuple of these arguments."""
    pool = []

    def interned(name):
        if name in pool:
            return struct.pack(">H", pool.index(name))
        pool.append(name)
        return b"\xff\xff" + string(name.encode())

    def attribute(name, value):
        if isinstance(value, bool):
            return (b"\xcf" if value else b"\xdf") + interned(name)
        if isinstance(value, str):
            return b"\x2f" + interned(name) + string(value.encode())
        token, layout = (b"\x6f", ">i") if value < 2**31 else (b"\x8f", ">q")
        return token + interned(name) + struct.pack(layout, value)

    def element(tag, attributes, *children):
        parts = [b"\x32" + interned(tag), *(attribute(*each) for each in attributes.items())]
        for child in children:
            is_text = isinstance(child, str)
            parts.append(b"\x24" + string(child.encode()) if is_text else element(*child))
        return b"".join([*parts, b"\x33" + interned(tag)])

    return MAGIC + b"\x10" + element(tag, attributes, *children) + b"\x11"


def ada(name="Ada 用户", **more):
    attributes = {"id": 10, "serialNumber": 12, "flags": 0x410, "created": 1_700_000_000_000}
    return encode(
        "user",
        attributes | {"type": "android.os.usertype.full.SECONDARY", "partial": False} | more,
        ("name", {}, name),
        ("restrictions", {"no_sms": True, "no_camera": False}),
    )


def import_with(folder, user_10):
    source = folder / "users"
    source.mkdir()
    users = ("user", {"id": 0}), ("user", {"id": 10})
    (source / "userlist.xml").write_bytes(
        encode("users", {"nextSerialNumber": 13, "version": 11}, *users)
    )
    (source / "0.xml").write_bytes(
        encode("user", {"id": 0, "flags": 0x4C13, "type": "android.os.usertype.full.SYSTEM"})
    )
    (source / "10.xml").write_bytes(user_10)
    report = import_users(source, folder / "device", load_config())
    return report, ElementTree.parse(folder / "device/data/system/users/10.xml").getroot()


def outline(root):
    return [(each.tag, each.attrib, (each.text or "").strip()) for each in root.iter()]


def outcome_of_parsing(content):
    try:
        return parse_abx(content)
    except TextError as error:
        return error


def test_the_smallest_user_file():
    assert encode("user", {"id": 10}) == USER_10
    assert outline(parse_abx(USER_10)) == [("user", {"id": "10"}, "")]


@needs_samples
def test_a_real_system_file_reads_as_its_text_twin():
    root = parse_abx((SAMPLES / "urigrants.abx").read_bytes())
    assert outline(root) == outline(ElementTree.parse(SAMPLES / "urigrants.xml").getroot())
    (grant,) = root
    assert (grant.tag, len(grant.attrib)) == ("uri-grant", 8)
    values = [grant.get(name) for name in ("modeFlags", "prefix", "createdTime")]
    assert values == ["3", "true", "1673724685372"]


@needs_samples
def test_every_type_of_attribute_reads_as_its_text_twin():
    root = parse_abx((SAMPLES / "typed-attributes.abx").read_bytes())
    assert outline(root) == outline(ElementTree.parse(SAMPLES / "typed-attributes.xml").getroot())
    assert len(root) == 12
    assert [value for each in root[:4] for value in each.attrib.values()] == ["100", "64"] * 2
    assert root.text.isspace()


@pytest.mark.parametrize(
    ("token", "value", "text"),
    [
        (0x1F, b"", ""),
        (0x2F, string(b"a\xc0\x80b"), "a\0b"),
        (0x2F, string(b"\xf0\x9f\x98\x80"), "😀"),
        (0x2F, string(b"\xed\xa0\xbd\xed\xb8\x80"), "😀"),
        (0x2F, string(b"\xed\xa0\xbd"), "\ufffd"),
        (0x2F, string(b"\xef\xbb\xbfa"), "\ufeffa"),
        (0x3F, b"\x00\x00", "a"),
        (0x4F, string(b"\x00\xff"), "00ff"),
        (0x5F, string(b"\x00\xff"), "AP8="),
        (0x6F, struct.pack(">i", -10000), "-10000"),
        (0x7F, struct.pack(">i", 0xC13), "c13"),
        (0x8F, struct.pack(">q", 2**40), "1099511627776"),
        (0x9F, struct.pack(">q", 2**40), "10000000000"),
        (0xAF, struct.pack(">f", 0.3), "0.3"),
        (0xBF, struct.pack(">d", 0.3), "0.3"),
        (0xCF, b"", "true"),
        (0xDF, b"", "false"),
    ],
)
def test_a_value_becomes_its_text(token, value, text):
    assert parse_abx(within_a(bytes([token]) + NAME_B + value)).attrib == {"b": text}


def test_text_cdata_and_entities_are_joined_and_comments_are_not():
    tokens = [(0x24, b"a"), (0x29, b"no"), (0x25, b"<b>"), (0x26, b"amp"), (0x26, b"#65")]
    content = within_a(b"".join(bytes([token]) + string(text) for token, text in tokens))
    assert parse_abx(content).text == "a<b>&A"


DAMAGED = {
    "it is not ABX": b"<user />",
    "it ends before its root": MAGIC + b"\x10" + START_A + b"\x11",
    "it is cut short": MAGIC + b"\x32\xff\xff\xff\xffa",
    "pooled string 7, of 1": within_a(b"\x32\x00\x07"),
    "</b> closes nothing": within_a(b"\x33" + NAME_B),
    "an attribute follows no start tag": within_a(b"\x24" + string(b"x") + b"\xcf" + NAME_B),
    "a second root": within_a(END_A + b"\x32\x00\x00"),
    "14 is no type": within_a(b"\xef" + NAME_B),
    "11 is no kind of token": within_a(b"\x1b"),
    "not UTF-8": within_a(b"\x24" + string(b"\xff")),
    "none is expanded": within_a(b"\x26" + string(b"mine")),
    "elements deep": within_a(b"\x32\x00\x00" * 5000),
}


@pytest.mark.parametrize("fault", DAMAGED)
def test_damage_is_refused_with_its_offset(fault):
    with pytest.raises(TextError, match=rf"^byte \d+: .*{fault}"):
        parse_abx(DAMAGED[fault])


def test_a_file_that_is_cut_anywhere_before_its_last_tag_ends_is_refused():
    content = ada()
    for length in range(len(content) - 1):
        assert isinstance(outcome_of_parsing(content[:length]), TextError), length


@pytest.mark.parametrize(
    "repeat",
    [b"\x34\x00\x01", b"\x3f\x00\x00\x00\x01", b"\xcf\x00\x01", b"\x32\x00\x01\x33\x00\x01"],
    ids=["text", "value", "name", "tag"],
)
def test_a_file_that_repeats_a_long_pooled_string_is_refused(repeat):
    content = within_a(b"\xcf\xff\xff" + string(b"x" * 60_000) + repeat * 20_000)
    with pytest.raises(TextError, match=r"more than \d+ characters"):
        parse_abx(content)


@seeded
@given(st.sampled_from([b"", MAGIC, MAGIC + START_A]), st.binary(max_size=100))
def test_random_bytes_are_read_or_cleanly_refused(start, rest):
    assert isinstance(outcome_of_parsing(start + rest), ElementTree.Element | TextError)


@seeded
@given(st.integers(0, 255), st.binary(max_size=8))
def test_any_token_is_read_or_cleanly_refused(token, payload):
    for tokens in (bytes([token]) + payload, bytes([token]) + NAME_B + payload):
        assert isinstance(outcome_of_parsing(within_a(tokens)), ElementTree.Element | TextError)


@seeded
@given(
    st.lists(
        st.tuples(st.integers(4, len(ada())), st.integers(0, 3), st.binary(max_size=3)),
        min_size=1,
        max_size=4,
    )
)
def test_a_mutated_file_is_read_or_cleanly_refused(edits):
    content = bytearray(ada())
    for position, length, replacement in edits:
        content[position : position + length] = replacement
    assert isinstance(outcome_of_parsing(bytes(content)), ElementTree.Element | TextError)


def test_user_files_in_abx_are_imported(tmp_path):
    report, user = import_with(tmp_path, ada(vendorLevel=7))
    assert "Found user 10, 'Ada 用户': full.SECONDARY, serial 12, flags 0x410" in report
    assert (user.get("created"), user.get("vendorLevel")) == ("1700000000000", "7")
    assert user.find("restrictions").attrib == {"no_sms": "true"}


def test_what_text_xml_cannot_hold_is_replaced_and_reported(tmp_path):
    report, user = import_with(tmp_path, ada("A\x01da"))
    assert user.findtext("name") == "A\ufffdda"
    assert "Replaced control characters in 10.xml with U+FFFD" in report


@pytest.mark.parametrize(
    ("content", "fault"),
    [(ada()[:40], r"byte \d+: it is cut short"), (ada(**{'a="" b': 1}), ".* is no name for a tag")],
    ids=["cut", "name"],
)
def test_a_damaged_user_file_in_abx_makes_no_device(tmp_path, content, fault):
    with pytest.raises(ConfigError, match=rf"10\.xml is damaged: {fault}"):
        import_with(tmp_path, content)
    assert not (tmp_path / "device").exists()
