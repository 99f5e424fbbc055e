"""The references name all that the code has."""

import re

import msgspec
import pytest
import typer

from docs.manual import DOCS, PAGES, blocks_of, name_of, spans_of, text_of
from systemserver import cli, pytest_plugin
from systemserver.chaos import case, progress
from systemserver.configuration import load_config
from systemserver.shell.commands.cmd import COMMANDS_BY_SERVICE
from systemserver.shell.programs import PROGRAMS
from systemserver.tracing import events, file_format
from systemserver_services.api.config import ServiceEntry
from systemserver_services.api.formats import json_files
from systemserver_services.user import xml_format
from systemserver_supervisor.real import directory
from systemserver_supervisor.remote.cluster import Cluster

pytestmark = pytest.mark.docs

FLAG = re.compile(r"(?<![\w-])--?[a-z][\w-]*")
# What a row of command-line.md abbreviates.
SHARED_FLAGS = {"CONFIG": "--profile --config --set", "FILTER": "--operation --user --process"}


def commands_of(group, prefix=""):
    """Each command's flags, each with all of its spellings."""
    found = {}
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            found |= commands_of(command, f"{prefix}{name} ")
        else:
            found[prefix + name] = [set(p.opts) for p in command.params if p.opts[0][0] == "-"]
    return found


COMMANDS = commands_of(typer.main.get_command(cli.app))


def code_in(name):
    return [span.content for span in spans_of(DOCS / name) if span.type == "code_inline"]


def words_in(name):
    return {word for code in code_in(name) for word in code.split()}


def first_cells(text):
    """The names in each row's first cell, with the row's second."""
    rows = re.findall(r"^\| (`.*?`) \| ?(.*?) ?\|", text, flags=re.MULTILINE)
    return [(re.findall(r"`(.*?)`", names), second) for names, second in rows]


def usages():
    return [usage for names, _ in first_cells(text_of("command-line.md")) for usage in names]


def command_in(line):
    return next((name for name in COMMANDS if f"{line} ".startswith(f"{name} ")), None)


def test_the_command_line_has_these_commands():
    listed = [command_in(usage) for usage in usages() if not usage.startswith("-")]
    assert sorted(listed, key=str) == sorted(COMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_has_these_flags(command):
    [usage] = [each for each in usages() if command_in(each) == command]
    for abbreviation, flags in SHARED_FLAGS.items():
        usage = usage.replace(f"[{abbreviation}]", f" {flags} ")
    listed = set(FLAG.findall(usage))
    assert listed <= set().union(*COMMANDS[command])
    assert not [flag for flag in COMMANDS[command] if not flag & (listed | {"--dir"})]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_examples_use_commands_and_flags_that_exist(page):
    examples = "".join(text for language, text in blocks_of(page) if language in ("sh", "console"))
    for line in re.findall(
        r"^(?:\$ )?systemserver (?:--dir \S+ )?([^#\n]*)", examples, flags=re.MULTILINE
    ):
        command = command_in(line.strip())
        assert command, line
        if command != "shell":
            assert set(FLAG.findall(line)) <= set().union(*COMMANDS[command]), line


def test_configuration_has_these_keys_and_defaults():
    keys, _ = text_of("configuration.md").split("## Timeouts")
    phone = msgspec.structs.asdict(load_config("phone", None))
    listed = first_cells(keys)
    assert {name for names, _ in listed for name in names} == set(phone) - {"timeouts"}
    for (name, *_), default in listed:
        if isinstance(phone[name], int | float):
            assert msgspec.json.decode(default) == phone[name], name


def test_configuration_has_these_timeouts():
    _, timeouts = text_of("configuration.md").split("## Timeouts")
    listed = {
        name: float(default)
        for names, defaults in first_cells(timeouts)
        for name, default in zip(names, defaults.split(", "), strict=True)
    }
    assert listed == msgspec.structs.asdict(load_config("phone", None).timeouts)


@pytest.mark.parametrize(
    ("table", "page"), [(ServiceEntry, "services.md"), (Cluster, "cluster.md")]
)
def test_a_tables_keys_are_named(table, page):
    assert set(table.__struct_fields__) <= set(re.findall(r"\w+", text_of(page)))


def test_the_shells_programs_are_named():
    assert set(PROGRAMS) <= words_in("shell.md")


@pytest.mark.parametrize("service", COMMANDS_BY_SERVICE)
def test_a_services_shell_commands_are_named(service):
    rows = dict(re.findall(r"^\| .*?`cmd (\w+)`.*? \| (.*)", text_of("shell.md"), re.MULTILINE))
    listed = {code.split()[0] for code in re.findall(r"`(.*?)`", rows[service])}
    assert listed == set(COMMANDS_BY_SERVICE[service].subcommands)


@pytest.mark.parametrize(
    ("row", "version"),
    [
        ("A device's directory", directory.VERSION),
        ("Our own JSON files", json_files.VERSION),
        ("Its users", xml_format.LIST_VERSION),
        ("A trace", file_format.VERSION),
        ("A failure file", case.VERSION),
        ("A campaign's progress", progress.VERSION),
    ],
)
def test_a_format_has_this_version(row, version):
    [line] = [each for each in text_of("formats.md").splitlines() if each.startswith(f"| {row}")]
    assert line.split(" | ")[2] == str(version)


def test_the_fixtures_are_named():
    fixtures = {
        name for name, each in vars(pytest_plugin).items() if "Fixture" in type(each).__name__
    }
    assert "device" in fixtures
    assert {name for name in fixtures if name[0] != "_"} <= words_in("testing.md")


def test_the_trace_page_and_the_code_know_the_same_kinds_of_event():
    tables = (DOCS / "trace.md").read_text(encoding="utf-8").partition("## Calls")[2]
    cells = [row.split("|")[1] for row in tables.splitlines() if row.startswith("| `")]
    listed = {kind for cell in cells for kind in re.findall(r"`(\w+)`", cell)}
    # The first is a process that a cell names, and the second stands in a footnote.
    assert listed - {"activity"} | {"boot_completed"} == events.KINDS
