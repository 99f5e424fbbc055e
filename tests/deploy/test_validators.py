"""Each validator accepts the files in deploy/, and refuses a broken copy."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from deploy.launches import DEPLOY, UNIT
from support import require_or_skip

BIN = Path(sys.executable).parent
KUBERNETES_VERSION = "1.31"


def validate(program, *arguments):
    found = shutil.which(program, path=BIN) or shutil.which(program)
    if not found:
        require_or_skip(f"{program} is not installed")
    done = subprocess.run([found, *arguments], capture_output=True, text=True, timeout=100)
    return done.returncode, done.stdout + done.stderr


def validate_manifests(*paths):
    options = ["--strict", "--quiet", "--kubernetes-version", KUBERNETES_VERSION]
    return validate("kubernetes-validate", *options, *paths)


def validate_compose(*paths):
    return validate("check-jsonschema", "--builtin-schema", "vendor.compose-spec", *paths)


def validate_units(directory):
    units = [directory / "systemserver@device_policy.service", directory / "systemserver.target"]
    return validate("systemd-analyze", "verify", "--recursive-errors=no", *units)


def copy_with(source, directory, old, new):
    text = source.read_text()
    assert old in text
    copy = directory / source.name
    copy.write_text(text.replace(old, new, 1))
    return copy


@pytest.fixture
def units(tmp_path):
    """systemd looks for the program, so the copy names the one that is installed."""
    shutil.copy(DEPLOY / "systemd/systemserver.target", tmp_path)
    copy_with(UNIT, tmp_path, "/opt/systemserver/bin", str(BIN))
    return tmp_path


def test_the_manifests_are_valid():
    # A kind that it does not know is only a warning, so it must be silent too.
    assert validate_manifests(*DEPLOY.glob("kubernetes/*.yaml")) == (0, "")


def test_a_manifest_with_a_misspelt_field_is_refused(tmp_path):
    source = DEPLOY / "kubernetes/campaign.yaml"
    status, output = validate_manifests(copy_with(source, tmp_path, "backoffLimit", "retryLimit"))
    assert status == 1
    assert "retryLimit" in output


def test_the_compose_files_are_valid():
    status, output = validate_compose(*DEPLOY.glob("compose*.yaml"))
    assert status == 0, output


def test_a_compose_file_with_a_misspelt_key_is_refused(tmp_path):
    broken = copy_with(DEPLOY / "compose.yaml", tmp_path, "healthcheck:", "health_check:")
    status, output = validate_compose(broken)
    assert status == 1
    assert "health_check" in output


def test_the_units_are_valid(units):
    assert validate_units(units) == (0, "")


def test_a_unit_with_a_misspelt_value_is_refused(units):
    copy_with(units / UNIT.name, units, "Restart=always", "Restart=forever")
    status, output = validate_units(units)
    assert status == 1
    assert "forever" in output
