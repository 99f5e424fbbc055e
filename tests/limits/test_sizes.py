"""Files and requests: a large real one is accepted, and the worst is refused at little cost."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import systemserver
from limits import refusing
from systemserver.configuration import load_config
from systemserver.tracing.file_format import LINE_BYTES_MAX
from systemserver_services.package.manifest import MANIFEST_BYTES_MAX

ROOT = Path(__file__).parents[2]
EXPECTED = {name: case[-1] for name, case in (refusing.FILES | refusing.REQUESTS).items()}


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    command = [sys.executable, refusing.__file__, tmp_path_factory.mktemp("refusing")]
    return json.loads(subprocess.check_output(command))


@pytest.mark.xdist_group("refusals")
@pytest.mark.parametrize("name", EXPECTED)
def test_the_worst_input_gets_a_short_refusal_within_the_caps(refusals, name):
    assert EXPECTED[name] in refusals[name]
    assert len(refusals[name]) < 500


def test_a_config_with_thousands_of_packages_on_one_line_is_read(tmp_path):
    packages = [f"com.example.vendor.app{number}" for number in range(2000)]
    (tmp_path / "device.toml").write_text(f"system_packages = {json.dumps(packages)}")
    assert list(load_config("phone", tmp_path / "device.toml").system_packages) == packages


def test_real_files_are_far_below_the_limits(tmp_path):
    async def scenario(device):
        for number in range(7):
            await device.users.create(f"User {number}")
        await device.audit()

    systemserver.simulate(scenario).save(tmp_path / "trace.jsonl")
    longest = max(map(len, (tmp_path / "trace.jsonl").read_bytes().splitlines()))
    assert longest < LINE_BYTES_MAX / 100
    manifests = (ROOT / "tests").rglob("AndroidManifest.xml")
    assert max(file.stat().st_size for file in manifests) < MANIFEST_BYTES_MAX / 100
    failures = (ROOT / "tests/chaos/regressions").iterdir()
    assert max(file.stat().st_size for file in failures) < 2**23 / 100
