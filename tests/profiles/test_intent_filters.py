import pytest

from systemserver import IllegalArgumentError
from systemserver.shell.arguments import Arguments
from systemserver.shell.commands.intent_arguments import parse_intent
from systemserver_protos import intent_pb2
from systemserver_protos.intent_pb2 import FilterAuthority, FilterPattern, IntentFilter
from systemserver_services.api.app_intents import Intent
from systemserver_services.api.intent_filters import check_filter, matches

SIMPLE = intent_pb2.PATTERN_KIND_SIMPLE_GLOB
ADVANCED = intent_pb2.PATTERN_KIND_ADVANCED_GLOB
SITE = {"schemes": ["https"], "authorities": [FilterAuthority(host="*.example.com")]}
PORT = {"schemes": ["http"], "authorities": [FilterAuthority(host="a", port=80)]}
PREFIX = FilterPattern(kind=intent_pb2.PATTERN_KIND_PREFIX, pattern="+1")
PHONE = {"schemes": ["tel"], "scheme_specific_parts": [PREFIX]}


@pytest.mark.parametrize(
    ("fields", "intent", "expected"),
    [
        ({}, Intent("A"), True),
        ({}, Intent("B"), False),
        ({}, Intent(), False),
        ({}, Intent("A", data="tel:1"), False),
        ({}, Intent("A", categories=("C",)), False),
        ({"categories": ["C", "D"]}, Intent("A", categories=("C",)), True),
        ({"schemes": ["tel"]}, Intent(data="tel:1"), True),
        ({"schemes": ["tel"]}, Intent("A"), False),
        ({"schemes": ["tel"]}, Intent("A", data="TEL:1"), False),
        ({"schemes": ["tel"]}, Intent("A", data="tel:1", mime_type="a/b"), False),
        ({"mime_types": ["image/*"]}, Intent("A", mime_type="image/png"), True),
        ({"mime_types": ["image/png"]}, Intent("A", mime_type="image/*"), True),
        ({"mime_types": ["image/png"]}, Intent("A", mime_type="*/*"), True),
        ({"mime_types": ["image/*"]}, Intent("A", mime_type="imagery/png"), False),
        ({"mime_types": ["*/*"]}, Intent("A"), False),
        ({"mime_types": ["*/*"]}, Intent("A", data="content://x/1", mime_type="a/b"), True),
        ({"mime_types": ["*/*"]}, Intent("A", data="https://x/1", mime_type="a/b"), False),
        (SITE, Intent("A", data="https://me@WWW.example.com:8/x?y#z"), True),
        (SITE, Intent("A", data="https://example.com"), False),
        (SITE, Intent("A", data="https://www.example.com@other.org"), False),
        (SITE, Intent("A", data="https://[broken"), False),
        (PORT, Intent("A", data="http://a:80"), True),
        (PORT, Intent("A", data="http://a"), False),
        (PHONE, Intent("A", data="tel:%2B1555"), True),
        (PHONE, Intent("A", data="tel:+44"), False),
    ],
)
def test_action_categories_and_data(fields, intent, expected):
    assert matches(IntentFilter(actions=["A"], **fields), intent.to_proto()) is expected


def with_path(kind, pattern):
    return IntentFilter(actions=["A"], paths=[FilterPattern(kind=kind, pattern=pattern)], **SITE)


@pytest.mark.parametrize(
    ("kind", "pattern", "path", "expected"),
    [
        (intent_pb2.PATTERN_KIND_LITERAL, "/a b", "/a%20b?query", True),
        (intent_pb2.PATTERN_KIND_LITERAL, "/a.", "/ab", False),
        (intent_pb2.PATTERN_KIND_SUFFIX, ".pdf", "/a.b.pdf", True),
        (SIMPLE, r".*\.pdf", "/a.pdf", True),
        (SIMPLE, r".*\.pdf", "/a.b.pdf", False),
        (SIMPLE, r".*\..*\.pdf", "/a.b.pdf", True),
        (SIMPLE, "/a*b.*", "/b", True),
        (SIMPLE, "/(a+)", "/(a+)", True),
        (SIMPLE, "/" + "a*" * 50 + "b", "/" + "a" * 5000, False),
        (ADVANCED, "/[a-c]+/[^/]{2,3}", "/abc/xy", True),
        (ADVANCED, "/[a-c]+/[^/]{2,3}", "/abd/xy", False),
        (ADVANCED, "/.*x", "/ax", False),
        (ADVANCED, "/" + ".*" * 50 + "b", "/" + "a" * 5000, False),
    ],
    ids=lambda value: str(value)[:20],
)
def test_patterns_never_backtrack(kind, pattern, path, expected):
    intent = Intent("A", data=f"https://a.example.com{path}").to_proto()
    assert matches(with_path(kind, pattern), intent) is expected


@pytest.mark.parametrize("pattern", ["/[a", "*a", "/a**", "/a{3,1}", "/[z-a]", "/[]", "/a\\"])
def test_a_malformed_pattern_is_refused_and_matches_nothing(pattern):
    malformed = with_path(ADVANCED, pattern)
    with pytest.raises(IllegalArgumentError, match="malformed"):
        check_filter(malformed)
    assert not matches(malformed, Intent("A", data="https://a.example.com/a").to_proto())


MAIN = {"action": "android.intent.action.MAIN", "categories": ("android.intent.category.LAUNCHER",)}


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("-a A -d x:y -t a/b -p p", Intent("A", data="x:y", mime_type="a/b", package="p")),
        ("-c C -c D -c C --ez k t", Intent(categories=("C", "D"), extras={"k": True})),
        ("-n p/.A -f 1 --activity-clear-task", Intent(component="p/.A", flags=0x8001)),
        ("https://a/b", Intent("android.intent.action.VIEW", data="https://a/b")),
        ("p/.A", Intent(component="p/.A", **MAIN)),
        ("p", Intent(package="p", **MAIN)),
    ],
)
def test_the_shells_intent_arguments(line, expected):
    words = Arguments(f"-W --user 10 {line}".split())
    parsed = parse_intent(words, switches=("-W",), valued=("--user",))
    assert parsed == (expected, {"-W": "", "--user": "10"})


@pytest.mark.parametrize(
    ("line", "message"),
    [("-e k v", "No intent"), ("-n p", "Bad component name: p"), ("p --user 10", "Unexpected")],
)
def test_bad_intent_arguments(line, message):
    with pytest.raises(IllegalArgumentError, match=message):
        parse_intent(Arguments(line.split()))
