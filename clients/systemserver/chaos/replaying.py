"""Running a saved failure again, and writing it as a test."""

import os
import pprint
import re
from collections.abc import Mapping
from pathlib import Path

import msgspec

from systemserver.chaos.case import Failure, case_from, load_failure
from systemserver.chaos.trial import assess, run_case
from systemserver.scenarios.loading import BUILT_IN, split_name
from systemserver.tracing.trace import Trace

_TEST = '''\
{imports}import systemserver

CASE = {case}


def test_{name}():
    """It failed with: {rule}."""
    systemserver.replay({argument})
'''


def replay(case: str | os.PathLike[str] | Mapping[str, object], *, real: bool = False) -> Trace:
    """Runs a failure file, or its `case` as a mapping. If it still fails: `AssertionError`."""
    __tracebackhide__ = True
    loaded = case_from(case) if isinstance(case, Mapping) else load_failure(case).case
    run = run_case(loaded, real)
    if (failure := assess(loaded, run, real).failure) is not None:
        raise AssertionError("\n".join(failure.report)) from run.error
    return run.trace


def as_pytest(failure: Failure, test_file: Path) -> str:
    """A test that fails for as long as the bug is there."""
    fields = msgspec.to_builtins(failure.case)
    imports, argument = "", "CASE"
    if failure.case.scenario not in BUILT_IN:
        file, function = split_name(failure.case.scenario)
        fields["scenario"] = f"{os.path.relpath(file, test_file.parent)}:{function}"
        imports = "from pathlib import Path\n\n"
        argument = 'CASE | {"scenario": str(Path(__file__).parent / CASE["scenario"])}'
    return _TEST.format(
        imports=imports,
        case=pprint.pformat(fields, width=92, sort_dicts=False).replace("\n", "\n       "),
        name=re.sub(r"\W+", "_", failure.rule).strip("_").lower(),
        rule=re.sub(r"[^\w .:-]", "_", failure.rule),
        argument=f"{argument}, real=True" if failure.real else argument,
    )
