"""How an entry is printed."""

from dataclasses import dataclass

from systemserver.shell.logcat.entries import Entry
from systemserver_binder.identity import ROOT_UID, SHELL_UID

# A process has one thread, so the thread's id is the pid.
PREFIXES = {
    "threadtime": "{time} {uid}{pid:5} {pid:5} {priority} {tag:8}: ",
    "brief": "{priority}/{tag:8}({uid}{pid:5}): ",
    "time": "{time} {priority}/{tag:8}({uid}{pid:5}): ",
    "tag": "{priority}/{tag:8}: ",
    "raw": "",
}
# Android prints a name only if it fits the column, which "system" does not.
_UID_NAMES = {ROOT_UID: "root", SHELL_UID: "shell"}


@dataclass
class Format:
    name: str = "threadtime"
    shows_uid: bool = False

    def lines(self, entry: Entry) -> list[str]:
        prefix = PREFIXES[self.name].format(
            time=f"{entry.time:%m-%d %H:%M:%S}.{entry.time.microsecond // 1000:03}",
            uid=self._uid_column(entry.uid),
            pid=entry.pid,
            priority=entry.priority,
            tag=entry.tag,
        )
        return [prefix + line for line in entry.message.removesuffix("\n").split("\n")]

    def _uid_column(self, uid: int) -> str:
        if not self.shows_uid:
            return ""
        separator = " " if self.name == "threadtime" else ":"
        return f"{_UID_NAMES.get(uid, uid):>5}{separator}"
