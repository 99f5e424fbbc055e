"""What `serve` and `certs` will not start with."""

import shutil
import subprocess

import pytest

from cluster.networks import Loopback
from cluster.rig import CORE, PATIENCE_S, SYSTEMSERVER, Rig


def run(command):
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_S)


@pytest.mark.parametrize(
    ("name", "setting", "words"),
    [
        ("user", "cluster.addresses.user=0.0.0.0:7600", "needs mutual TLS"),
        ("supervisor", "cluster.addresses.window=window:7600", "needs mutual TLS"),
        ("user", "cluster.addresses.user=127.0.0.1", "is not HOST:PORT"),
        ("user", "cluster.lease=3", "unknown field `lease`"),
        ("user", "cluster.certificates=nowhere", "`systemserver certs` makes it"),
        ("supervisor", "restart_policy=android", "for local devices only"),
        ("supervisor", "disabled_services=[]", "cluster.addresses lacks settings"),
    ],
)
def test_a_wrong_cluster_is_refused_at_start(tmp_path, name, setting, words):
    rig = Rig(tmp_path, Loopback(), CORE, tls=False)
    done = run(rig.serve_command(name, "--set", setting))
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert words in done.stderr
    assert not rig.directory_of(name).exists()


def test_certs_makes_only_what_is_missing_and_a_borrowed_one_is_refused(tmp_path):
    rig, certs = Rig(tmp_path, Loopback(), CORE), tmp_path / "certs"
    before = {file: file.read_bytes() for file in certs.iterdir()}
    (certs / "user.pem").unlink()
    assert run([SYSTEMSERVER, "certs", "--config", tmp_path / "cluster.toml"]).stdout.endswith(
        ": user\n"
    )
    assert {file.stem for file in before if file.read_bytes() != before[file]} == {"user"}
    assert {file.stat().st_mode & 0o777 for file in certs.glob("*.key")} == {0o600}
    for kind in ("pem", "key"):
        shutil.copy(certs / f"window.{kind}", tmp_path / f"user/certs/user.{kind}")
    assert "user.pem is not user's" in run(rig.serve_command("user")).stderr
