"""What a page points at exists, and its examples are well formed."""

import ast
import re
from functools import cache
from itertools import pairwise

import pytest

from docs import python_page
from docs.manual import DOCS, PAGES, ROOT, blocks_of, name_of, spans_of, text_of, tokens_of

pytestmark = pytest.mark.docs
each_page = pytest.mark.parametrize("page", PAGES, ids=name_of)

SOURCE_PATH = re.compile(r"[\w@./-]+/([\w@.-]+\.(py|proto|sh|toml|yaml|md))?")


@cache
def anchors_of(page):
    """As GitHub makes them."""
    tokens, anchors = tokens_of(page), []
    for opening, heading in pairwise(tokens):
        if opening.type == "heading_open":
            anchor = re.sub(r"[^\w -]", "", heading.content.lower()).replace(" ", "-")
            anchors.append(anchor)
    repeats = {f"{each}-{n}" for each in anchors for n in range(1, anchors.count(each))}
    return {*anchors, *repeats}


def links_of(page):
    """Each link within the repository, as its file and its anchor."""
    for span in spans_of(page):
        target = span.attrs.get("href") or span.attrs.get("src")
        if target and "://" not in target:
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


@cache
def source_files():
    folders = [each for each in ROOT.iterdir() if each.is_dir() and each.name[0] != "."]
    return [f"/{file.relative_to(ROOT)}" for each in folders for file in each.rglob("*.*")]


@each_page
def test_its_links_resolve(page):
    broken = [
        f"{file}#{anchor}"
        for file, anchor in links_of(page)
        if not file.exists() or (anchor and anchor not in anchors_of(file))
    ]
    assert not broken


@each_page
def test_the_source_files_that_it_names_exist(page):
    named = {span.content for span in spans_of(page) if span.type == "code_inline"}
    paths = {each for each in named if SOURCE_PATH.fullmatch(each)}
    folders = {file.split("/")[1] for file in source_files()}
    # Any other folder may be a device's.
    ours = {path for path in paths if not path.endswith("/") or path.split("/")[0] in folders}
    assert not {path for path in ours if not any(f"/{path}" in file for file in source_files())}


@each_page
def test_its_python_compiles_and_its_make_targets_exist(page):
    for language, text in blocks_of(page):
        if language == "python":
            compile(text, page.name, "exec", flags=ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), flags=re.MULTILINE)
    named = re.findall(r"(?:^|`)make ([\w-]+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    assert set(named) <= set(targets)


def test_the_index_has_every_page():
    index = DOCS / "README.md"
    assert set(DOCS.rglob("*.md")) - {file for file, _ in links_of(index)} == {index}


def test_the_python_reference_is_up_to_date():
    assert text_of("python.md") == python_page.page() + "\n", "run `make docs`"
