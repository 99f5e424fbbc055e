"""The viewer and one trace, as a single file that works offline."""

import base64
import hashlib
import html
from collections.abc import Iterable, Sequence
from pathlib import Path
from string import Template

import msgspec

from systemserver.checker.checking import judge
from systemserver.checker.rule import Rule
from systemserver.replacing import replacing
from systemserver.tracing.events import Event
from systemserver.tracing.graph import EventGraph
from systemserver.viewer.assets import SCRIPTS, STYLES, read_asset
from systemserver.viewer.model import build_model


def save_page(
    events: Iterable[Event], path: Path, title: str, rules: Iterable[type[Rule]] = ()
) -> None:
    with replacing(path) as file:
        file.write(render_page(EventGraph(events), title=title, rules=rules).encode())


def render_page(
    graph: EventGraph,
    *,
    title: str = "trace",
    selected: Sequence[Event] | None = None,
    rules: Iterable[type[Rule]] = (),
) -> str:
    """`rules` are a user's own, whose violations are marked along with the built-in ones'."""
    verdict = judge(graph.events, rules)
    model = build_model(graph, selected=selected, violations=verdict.violations)
    model["damage"] = graph.damage or verdict.doubt
    script = "\n".join(map(read_asset, (*SCRIPTS, "page.js")))
    style = "\n".join(map(read_asset, (*STYLES, "page.css")))
    return Template(read_asset("page.html")).substitute(
        title=html.escape(title),
        script=script,
        script_hash=_hash(script),
        style=style,
        style_hash=_hash(style),
        # Without a `<`, nothing in it can end its element.
        model=msgspec.json.encode(model).decode().replace("<", "\\u003c"),
    )


def _hash(source: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()
