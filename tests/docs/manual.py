"""The manual's pages, as Markdown tokens."""

from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]


def name_of(page):
    return str(page.relative_to(ROOT))


def text_of(name):
    return (DOCS / name).read_text(encoding="utf-8")


def tokens_of(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def blocks_of(page):
    """Each fenced block's language and text."""
    return [(token.info, token.content) for token in tokens_of(page) if token.type == "fence"]


def spans_of(page):
    return [child for token in tokens_of(page) for child in token.children or ()]
