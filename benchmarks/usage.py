"""What a device's processes use, from /proc."""

import os
from pathlib import Path


def family(pid):
    """A process and all its descendants."""
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    children = (int(word) for each in lists for word in each.read_text().split())
    return [pid, *(member for child in children for member in family(child))]


def pss_mb(pids):
    lines = (line for pid in pids for line in _read(pid, "smaps_rollup").splitlines())
    return sum(int(line.split()[1]) for line in lines if line.startswith("Pss:")) * 1024 / 1e6


def open_files(pids):
    return sum(len(os.listdir(f"/proc/{pid}/fd")) for pid in pids)


def cpu_s(pids):
    stats = (_read(pid, "stat").rpartition(")")[2].split() for pid in pids)
    return sum(int(fields[11]) + int(fields[12]) for fields in stats) / os.sysconf("SC_CLK_TCK")


def _read(pid, name):
    return Path(f"/proc/{pid}/{name}").read_text()
