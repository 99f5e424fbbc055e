"""The viewer's files in `static/`. The scripts are classic ones, listed in load order."""

from importlib import resources

SCRIPTS = (
    "dom.js",
    "trace.js",
    "rows.js",
    "operations.js",
    "diagram.js",
    "strip.js",
    "panels.js",
    "toolbar.js",
    "viewer.js",
)
STYLES = ("theme.css", "viewer.css", "diagram.css")


def read_asset(name: str) -> str:
    return (resources.files("systemserver.viewer") / "static" / name).read_text(encoding="utf-8")
