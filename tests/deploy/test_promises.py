"""What docs/deploy.md promises, and no schema checks."""

import tomllib

import pytest

from deploy.launches import (
    DEPLOY,
    ROOT,
    compose_file,
    compose_launches,
    container_of,
    instructions,
    kubernetes_launches,
    manifests,
    systemd_launch,
    unit_settings,
    workloads,
)

CONFIG = (DEPLOY / "cluster.toml").read_text()
ADDRESSES = tomllib.loads(CONFIG)["cluster"]["addresses"]
HOSTS = {name: address.partition(":")[0] for name, address in ADDRESSES.items()}


@pytest.mark.parametrize(
    ("compose", "kubernetes"),
    [("compose.yaml", "device.yaml"), ("compose.campaign.yaml", "campaign.yaml")],
)
def test_compose_and_kubernetes_start_the_same_things(compose, kubernetes):
    assert compose_launches(compose) == kubernetes_launches(kubernetes)


def test_each_process_gets_the_config_and_no_key_but_its_own():
    containers = compose_launches("compose.yaml")
    assert manifests("device.yaml", "ConfigMap")["cluster"]["data"] == {"cluster.toml": CONFIG}
    for name, host in HOSTS.items():
        own = {"cluster.toml", "certs/ca.pem", f"certs/{name}.pem", f"certs/{name}.key"}
        assert set(containers[host].files.values()) == own
        assert set(systemd_launch(name).files.values()) == own


def test_each_address_leads_to_its_pod_before_that_is_ready():
    services, pods = manifests("device.yaml", "Service"), workloads("device.yaml")
    for name, host in HOSTS.items():
        service = services[host]["spec"]
        assert container_of(pods[host])["args"][:2] == ["serve", name]
        assert service["selector"] == pods[host]["spec"]["template"]["metadata"]["labels"]
        assert f"{host}:{service['ports'][0]['port']}" == ADDRESSES[name]
        assert service["publishNotReadyAddresses"]


def test_compose_and_systemd_always_restart_a_process():
    services = compose_file("compose.yaml")["services"].values()
    assert {service["restart"] for service in services} == {"always"}
    assert unit_settings("Restart", "user") == ["always"]
    assert unit_settings("StartLimitIntervalSec", "user") == ["0"]


def test_every_pod_is_limited_and_runs_as_the_images_user():
    (user,) = instructions("USER")
    assert user == "10001:10001"
    for workload in (workloads("device.yaml") | workloads("campaign.yaml")).values():
        context = workload["spec"]["template"]["spec"]["securityContext"]
        assert f"{context['runAsUser']}:{context['runAsGroup']}" == user
        assert container_of(workload)["resources"]["limits"].keys() == {"cpu", "memory"}


def test_dask_cannot_be_reached_from_outside():
    project = compose_file("compose.campaign.yaml")
    assert project["networks"] == {"default": {"internal": True}}
    assert not any("ports" in service for service in project["services"].values())
    (policy,) = manifests("campaign.yaml", "NetworkPolicy").values()
    assert policy["spec"]["podSelector"] == {}
    assert policy["spec"]["ingress"] == [{"from": [{"podSelector": {}}]}]


def test_the_builder_is_sent_what_the_image_needs_and_nothing_else():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    packages = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    needed = {"pyproject.toml", project["project"]["readme"]}
    needed |= {package.partition("/")[0] for package in packages}
    needed |= {copy.split()[0] for copy in instructions("COPY") if "--from" not in copy}

    rules = (ROOT / ".dockerignore").read_text().splitlines()
    assert "*" in rules
    assert {rule.removeprefix("!") for rule in rules if rule.startswith("!")} == needed
