import codecs
import re
from xml.etree import ElementTree

import pytest

from systemserver.configuration import ConfigError, load_config
from systemserver.importing.importer import import_users

DECLARATION = "<?xml version='1.0' encoding='utf-8' standalone='yes' ?>\n"
LIST = f'{DECLARATION}<users version="11">\n<user id="0" />\n</users>\n'
OWNER = f'{DECLARATION}<user id="0" flags="19475">\n<name>Zoë €</name>\n</user>\n'
TOML = '# Zoë\'s\nmax_users = 5\ninitial_user_name = "Zoë €"\n'
TYPES = (
    f"{DECLARATION}<user-types>\n"
    '<profile-type name="com.example.Zoë" max-allowed-per-parent="1" />\n</user-types>\n'
)


def declaring(encoding):
    return lambda text: text.replace("utf-8", encoding).encode(encoding)


ANY_TEXT = {
    "plain": str.encode,
    "utf-8 with a mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16-le with a mark": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "utf-16-be with a mark": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "blank lines first": lambda text: f"\n  \n{text}".encode(),
    "all at once": lambda text: f"\n{text}".replace("\n", "\r\n").encode("utf-16"),
}
XML = ANY_TEXT | {
    "no declaration": lambda text: text.removeprefix(DECLARATION).encode(),
    "declared utf-16": declaring("UTF-16"),
    "declared windows-1252": declaring("windows-1252"),
    "declared iso-8859-15": declaring("ISO-8859-15"),
    "declared gb18030": declaring("GB18030"),
    "declared after a blank line": lambda text: b"\r\n" + declaring("windows-1252")(text),
    "declared utf-16, saved as utf-8": lambda text: text.replace("utf-8", "utf-16").encode(),
}


def import_files(folder, files):
    source = folder / "users"
    (source / "0").mkdir(parents=True)
    for name, content in ({"userlist.xml": LIST.encode(), "0.xml": OWNER.encode()} | files).items():
        (source / name).write_bytes(content)
    import_users(source, folder / "device", load_config())
    return ElementTree.parse(folder / "device/data/system/users/0.xml").getroot()


@pytest.mark.parametrize("form", XML)
def test_user_files_as_people_save_them(tmp_path, form):
    save = XML[form]
    owner = import_files(tmp_path, {"userlist.xml": save(LIST), "0.xml": save(OWNER)})
    assert owner.findtext("name") == "Zoë €"


@pytest.mark.parametrize("form", XML)
def test_a_user_types_file_as_people_save_it(tmp_path, form):
    (tmp_path / "types.xml").write_bytes(XML[form](TYPES))
    config = load_config("phone", {"user_types": tmp_path / "types.xml"})
    assert 'name="com.example.Zoë"' in config.user_types


@pytest.mark.parametrize("form", ANY_TEXT)
def test_a_config_file_as_people_save_it(tmp_path, form):
    (tmp_path / "device.toml").write_bytes(ANY_TEXT[form](TOML))
    config = load_config("phone", tmp_path / "device.toml")
    assert (config.max_users, config.initial_user_name) == (5, "Zoë €")


def with_doctype(doctype, name):
    return (
        f'{DECLARATION}<!DOCTYPE user {doctype}>\n<user id="0" flags="19475">{name}</user>'.encode()
    )


LAUGHS = '<!ENTITY e0 "ha">' + "".join(
    f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(5)
)
MISMATCHED = OWNER.replace("</name>", "</nam>")
DAMAGED = {
    "empty": ("userlist.xml", b"", "line 1: no element found"),
    "zeros": ("0.xml", bytes(512), "line 1: "),
    "cut short": ("userlist.xml", LIST.encode()[:-9], "line 4: no element found"),
    "mismatched": ("0.xml", MISMATCHED.encode(), "line 3: mismatched tag"),
    "after blank lines": ("0.xml", XML["blank lines first"](MISMATCHED), "line 5: mismatched"),
    "in utf-16 with crlf": ("0.xml", XML["all at once"](MISMATCHED), "line 4: mismatched"),
    "wrong encoding": ("0.xml", OWNER.encode("cp1252"), "line 3: byte 0xeb is not utf-8"),
    "wrong encoding after a mark": (
        "0.xml",
        codecs.BOM_UTF8 + OWNER.encode("cp1252"),
        "line 3: byte 0xeb is not utf-8",
    ),
    "unknown encoding": ("0.xml", OWNER.replace("utf-8", "frob").encode(), "line 1: unknown enc"),
    "no text encoding": ("0.xml", OWNER.replace("utf-8", "zlib").encode(), "line 1: unknown enc"),
    "wrong root": ("0.xml", LIST.encode(), "line 2: its root is <users>, not <user>"),
    "no number": ("0.xml", OWNER.replace("19475", "x").encode(), "line 2: <user> has flags='x'"),
    "no id": ("userlist.xml", LIST.replace(' id="0"', "").encode(), "line 3: <user> has no id"),
    "too deep": ("0.xml", b"<user>\n" + b"<a>" * 5000, "line 2: elements are nested more than"),
    "packages": ("0/package-restrictions.xml", b"<package-restrictions>\n<pkg", "line 2: "),
    "app restrictions": ("0/res_com.example.xml", b"<restrictions>\n<entry", "line 2: "),
    "nested entities": ("0.xml", with_doctype(f"[{LAUGHS}]", "&e5;"), "line 2: it has the entity"),
    "external entity": (
        "0.xml",
        with_doctype('[<!ENTITY e SYSTEM "userlist.xml">]', "&e;"),
        "line 2: it has the entity 'e', and none is expanded",
    ),
    "entity of an external doctype": (
        "0.xml",
        with_doctype('SYSTEM "user.dtd"', "&e;"),
        "line 3: undefined entity",
    ),
    "external doctype that is not standalone": (
        "0.xml",
        b'<!DOCTYPE user SYSTEM "user.dtd">\n<user id="0" flags="19475" icon="&e;" />',
        "line 1: its DOCTYPE may bring entities",
    ),
}


@pytest.mark.parametrize("damage", DAMAGED)
def test_a_damaged_file_is_refused_by_name_and_line_and_makes_no_device(tmp_path, damage):
    name, content, fault = DAMAGED[damage]
    path = tmp_path / "users" / name
    with pytest.raises(ConfigError, match=re.escape(f"{path} is damaged: {fault}")):
        import_files(tmp_path, {name: content})
    assert path.read_bytes() == content
    assert not (tmp_path / "device").exists()


def test_the_predefined_entities_and_character_references_are_read(tmp_path):
    owner = OWNER.replace("Zoë €", "&lt;&amp;&gt; &#233;&#x7528;").encode()
    assert import_files(tmp_path, {"0.xml": owner}).findtext("name") == "<&> é用"


@pytest.mark.parametrize(
    ("content", "line"),
    [
        (f"{TOML}guest_ephemeral = \n".encode(), 4),
        (ANY_TEXT["all at once"](f"{TOML}[timeouts\n"), 5),
        (f"\n{TOML}".encode("cp1252"), 2),
    ],
    ids=["no value", "in utf-16 with crlf", "wrong encoding"],
)
def test_a_damaged_config_file_is_refused_by_name_and_line(tmp_path, content, line):
    path = tmp_path / "device.toml"
    path.write_bytes(content)
    with pytest.raises(ConfigError, match=rf"{re.escape(str(path))}.*line {line}\b"):
        load_config("phone", path)
    assert path.read_bytes() == content


def test_a_user_types_file_with_entities_is_refused(tmp_path):
    path = tmp_path / "types.xml"
    path.write_text(f"<!DOCTYPE user-types [{LAUGHS}]>\n<user-types>&e5;</user-types>")
    with pytest.raises(ConfigError, match=r"types\.xml .*line 1: .*none is expanded"):
        load_config("phone", {"user_types": path})
