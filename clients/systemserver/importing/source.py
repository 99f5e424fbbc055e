"""Reading a folder of Android's user files. Nothing here writes."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar
from xml.etree.ElementTree import Element

from systemserver.configuration import ConfigError
from systemserver_services.api.formats.text_files import TextError
from systemserver_services.api.formats.xml_files import make_storable, parse_xml
from systemserver_services.api.formats.xml_reading import fault_in, is_xml_name

ResultT = TypeVar("ResultT")

LIST_NAME = "userlist.xml"
FILE_BYTES_MAX = 64 * 1024 * 1024
_PLACES = (".", "users", "system/users", "data/system/users")


class DamagedImportError(ConfigError):
    """The files to import cannot be used. They are left as they are, and no device is made."""


def copies_of(name: str) -> list[str]:
    """In the order in which Android trusts them: a backup means that a write did not finish."""
    backups = [f"{name}.backup", name.replace(".xml", "-backup.xml")]
    # Older releases call a backup `.bak`, but so do people who keep a stale one, so it comes last.
    return [*backups, name, f"{name}.reservecopy", f"{name}.bak"]


class Source:
    def __init__(self, path: Path) -> None:
        if not path.is_dir():
            raise DamagedImportError(f"{path} is not a directory")
        folders = (path / place for place in _PLACES)
        folder = next(
            (f for f in folders if any((f / n).is_file() for n in copies_of(LIST_NAME))), None
        )
        if folder is None:
            raise DamagedImportError(
                f"{path} has no {LIST_NAME}; give a copy of /data/system/users, or of its parents"
            )
        self.folder = folder
        self.remarks: list[str] = []
        # The copies of every file that has been read.
        self._used: set[Path] = set()

    def read(
        self, names: list[str], root_tag: str, interpret: Callable[[Element], ResultT]
    ) -> ResultT | None:
        """From the first copy that makes sense. None if there is no copy at all."""
        paths = [self.folder / copy for name in names for copy in copies_of(name)]
        self._used.update(paths)
        faults = []
        for path in filter(self._is_plain_file, paths):
            try:
                result = interpret(self._storable(path, parse_xml(self.content(path), root_tag)))
            except TextError as error:
                faults.append(f"{path} is damaged: {error}")
                continue
            self.remarks += [f"Passed over: {fault}" for fault in faults]
            if path.relative_to(self.folder).as_posix() not in names:
                self.remarks.append(f"Read {path.name} in place of {Path(names[0]).name}")
            return result
        if faults:
            raise DamagedImportError(f"{'; '.join(faults)}; nothing was imported")
        return None

    def other_files(self, user_id: int) -> Iterator[Path]:
        """Those in the user's own folder that have not been read."""
        for path in sorted((self.folder / str(user_id)).rglob("*")):
            if path not in self._used and self._is_plain_file(path):
                yield path

    def stray_files(self) -> list[str]:
        """Those beside the list that are nobody's."""
        paths = (path for path in sorted(self.folder.iterdir()) if path not in self._used)
        return [path.name for path in paths if not path.name.partition(".")[0].isdecimal()]

    def unlisted_ids(self, listed: set[int]) -> list[int]:
        stems = {path.name.partition(".")[0] for path in self.folder.iterdir()}
        return sorted({int(stem) for stem in stems if stem.isascii() and stem.isdecimal()} - listed)

    @staticmethod
    def content(path: Path) -> bytes:
        try:
            if path.stat().st_size > FILE_BYTES_MAX:
                raise DamagedImportError(f"{path} is larger than {FILE_BYTES_MAX} bytes")
            return path.read_bytes()
        except OSError as error:
            raise DamagedImportError(f"cannot read {path}: {error.strerror}") from None

    def _is_plain_file(self, path: Path) -> bool:
        """A link could lead anywhere on the host."""
        inside = path.relative_to(self.folder)
        link = next(
            (p for p in (inside, *inside.parents[:-1]) if (self.folder / p).is_symlink()), None
        )
        if link is not None and (remark := f"Dropped {link}: it is a link") not in self.remarks:
            self.remarks.append(remark)
        return link is None and path.is_file()

    def _storable(self, path: Path, root: Element) -> Element:
        """ABX can hold what text XML, which we write, cannot."""
        before = _texts(root)
        for element in root.iter():
            for name in (element.tag, *element.attrib):
                if not is_xml_name(name):
                    raise fault_in(element, f"{name[:50]!r} is no name for a tag or an attribute")
            element.text = element.text and make_storable(element.text)
            element.tail = element.tail and make_storable(element.tail)
            element.attrib = {name: make_storable(value) for name, value in element.items()}
        if _texts(root) != before:
            self.remarks.append(f"Replaced control characters in {path.name} with U+FFFD")
        return root


def _texts(root: Element) -> list[object]:
    return [(element.text, element.tail, dict(element.attrib)) for element in root.iter()]
