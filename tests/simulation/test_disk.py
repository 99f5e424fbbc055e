"""What a simulated power cut keeps."""

import random

from systemserver_supervisor.sim.files import Directory, SimFiles


def outcomes(change):
    """What the file `f`, once synced with "old", may hold after the change and a power cut."""
    found = set()
    for seed in range(200):
        root = Directory()
        files = SimFiles(root)
        files.write("f", b"old")
        files.sync("f")
        files.sync("")
        change(files)
        root.lose_unsynced(random.Random(seed))
        found.add(files.read("f") if "f" in files.list_directory("") else None)
    return found


def replace(files, *synced):
    files.write("g", b"new")
    if "g" in synced:
        files.sync("g")
    files.rename("g", "f")
    if "" in synced:
        files.sync("")


def test_an_unsynced_write_is_lost_torn_or_kept():
    assert outcomes(lambda files: files.write("f", b"new")) == {b"old", b"", b"n", b"ne", b"new"}


def test_a_rename_needs_both_syncs():
    assert outcomes(lambda files: replace(files, "")) == {b"", b"n", b"ne", b"new"}
    assert outcomes(lambda files: replace(files, "g")) == {b"old", b"new"}
    assert outcomes(lambda files: replace(files, "g", "")) == {b"new"}


def test_an_unsynced_removal_may_be_undone():
    assert outcomes(lambda files: files.remove("f")) == {b"old", None}
