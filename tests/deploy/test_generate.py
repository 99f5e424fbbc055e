import shutil
import subprocess
import sys

import pytest
import yaml

from deploy.launches import DEPLOY, ROOT


def generate(directory, *options):
    command = [sys.executable, "-m", "deploy.generate", directory, *options]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)


def generated(directory):
    return {path.relative_to(directory): path.read_text() for path in directory.rglob("*.yaml")}


def test_the_files_are_what_the_generator_writes(tmp_path):
    shutil.copy(DEPLOY / "cluster.toml", tmp_path)
    assert generate(tmp_path).returncode == 0
    assert generated(tmp_path) == generated(DEPLOY), "run `python -m deploy.generate`"


def test_another_service_and_another_image_reach_every_file(tmp_path):
    config = (DEPLOY / "cluster.toml").read_text() + 'car = "car:7011"\n'
    (tmp_path / "cluster.toml").write_text(config)
    assert generate(tmp_path, "--image", "mine:1").returncode == 0

    for text in generated(tmp_path).values():
        assert "image: mine:1" in text
        assert "image: systemserver" not in text
    services = yaml.safe_load((tmp_path / "compose.yaml").read_text())["services"]
    assert services["car"]["command"][:2] == ["serve", "car"]
    objects = yaml.safe_load_all((tmp_path / "kubernetes/device.yaml").read_text())
    kinds = [each["kind"] for each in objects if each["metadata"]["name"] == "car"]
    assert kinds == ["Service", "StatefulSet"]


@pytest.mark.parametrize(
    ("old", "new", "remedy"),
    [
        ("device-policy:", "device_policy:", "only a-z, 0-9 and -"),
        ("user:7003", "window:7003", "give each a host of its own"),
        ("user:7003", "user:7100", "choose another"),
        ('"certs"', '"keys"', 'set cluster.certificates to "certs"'),
        ("[cluster.addresses]", "[cluster.hosts]", "under [cluster.addresses]"),
    ],
)
def test_a_config_that_containers_cannot_follow_is_refused(tmp_path, old, new, remedy):
    (tmp_path / "cluster.toml").write_text((DEPLOY / "cluster.toml").read_text().replace(old, new))
    done = generate(tmp_path)
    assert done.returncode == 2
    assert remedy in done.stderr
    assert not generated(tmp_path)
