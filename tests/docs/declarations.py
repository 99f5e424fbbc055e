"""What a class or function declares, as Markdown.

It is read from the source, which has the comments, and prints alike on every Python.
"""

import ast
import inspect
import re
import textwrap

# Callers make these themselves, and their fields do not say how.
CONSTRUCTED = {
    "CallbackList",
    "DamagedFileError",
    "GrpcObserver",
    "GrpcReceiver",
    "ObserverSubscription",
    "OperationListeners",
    "ReceiverSubscription",
}
# The rest of each is for the binder, or is in configuration.md.
_PUBLIC_MEMBERS = {
    "Config": (),
    "Link": ("peer", "is_open", "wait_closed", "link_to_death", "unlink_to_death", "proxy"),
    "ObserverSubscription": ("active", "keep"),
    "ReceiverSubscription": ("active", "keep"),
}
_INTERNAL = re.compile(r"^_|^(to|from)_proto$")


def _is_ours(thing):
    package = thing.__module__.partition(".")[0]
    return package.startswith("systemserver") and package != "systemserver_protos"


def summary_of(thing):
    return _one_paragraph(ast.get_docstring(_parse(thing)[0]))


def function_item(name, function):
    node, _ = _parse(function)
    node.name = name
    return _function_item(node)


def member_items(owner):
    """A list item for each public field and method, by name, with those that it inherits."""
    items = {}
    for base in filter(_is_ours, reversed(owner.__mro__)):
        node, lines = _parse(base)
        for member in node.body:
            items |= dict(_items(member, lines))
    names = _PUBLIC_MEMBERS.get(owner.__name__, items)
    return {name: items[name] for name in names if not _INTERNAL.search(name)}


def _items(member, lines):
    match member:
        case ast.AnnAssign(target=ast.Name(id=name)) | ast.Assign(targets=[ast.Name(id=name)]):
            note = "Keyword only. " if "kw_only=True" in ast.unparse(member) else ""
            text = note + _comment_above(member, lines)
            yield name, _item(_with_plain_default(member), text.strip())
        case ast.FunctionDef(name="__init__"):
            for statement in member.body:
                match statement:
                    case (
                        ast.Assign(targets=[ast.Attribute(attr=name)])
                        | ast.AnnAssign(target=ast.Attribute(attr=name))
                    ):
                        yield name, _item(name, _comment_above(statement, lines))
        case ast.FunctionDef(name=name) | ast.AsyncFunctionDef(name=name):
            yield name, _function_item(member)


def _with_plain_default(field):
    declared = re.sub(r"field\(default=(.*?)(, \w+=\w+)*\)$", r"\1", ast.unparse(field))
    return re.sub(r"field\(default_factory=(\w+).*", r"\1()", declared)


def _function_item(node):
    decorators = {ast.unparse(each) for each in node.decorator_list}
    returned = ast.unparse(node.returns).replace("'", "").replace("builtins.", "")
    summary = _one_paragraph(ast.get_docstring(node))
    if decorators & {"property", "cached_property"}:
        return _item(f"{node.name}: {returned}", summary)
    prefix = "async " if isinstance(node, ast.AsyncFunctionDef) else ""
    if "asynccontextmanager" in decorators or returned.startswith("AbstractAsyncContextManager"):
        prefix, returned = "async with ", returned.partition("[")[2].removesuffix("]")
    elif "contextmanager" in decorators:
        prefix, returned = "with ", returned.partition("[")[2].removesuffix("]")
    parameters = re.sub(r"^(self|cls)\b(, )?", "", ast.unparse(node.args))
    result = "" if returned == "None" else f" -> {returned}"
    return _item(f"{prefix}{node.name}({parameters.replace('=', ' = ')}){result}", summary)


def _item(code, text):
    return f"- `{code}`" + (f"<br>{text}" if text else "")


def _comment_above(node, lines):
    comment = []
    for line in map(str.strip, reversed(lines[: node.lineno - 1])):
        if not line.startswith("#"):
            break
        comment.insert(0, line.removeprefix("# "))
    return " ".join(comment)


def _one_paragraph(text):
    return " ".join((text or "").split())


def _parse(thing):
    source = textwrap.dedent(inspect.getsource(thing))
    return ast.parse(source).body[0], source.splitlines()
