"""Reads from the files in deploy/ what each engine would start, and with which files."""

import json
import re
import shlex
from dataclasses import dataclass, field
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[2]
DEPLOY = ROOT / "deploy"
UNIT = DEPLOY / "systemd/systemserver@.service"
CREDENTIALS_DIRECTORY = "/run/credentials"


@dataclass
class Launch:
    argv: list
    environment: dict = field(default_factory=dict)
    # Where the process sees each file, and its path from cluster.toml's directory.
    files: dict = field(default_factory=dict)
    volumes: list = field(default_factory=list)


def instructions(keyword):
    """Those of the Dockerfile's last stage."""
    stage = (DEPLOY / "Dockerfile").read_text().rpartition("\nFROM ")[2]
    return re.findall(rf"^{keyword} (.*)", stage, re.MULTILINE)


def in_image(entrypoint, arguments, files, volumes):
    (default,) = instructions("ENTRYPOINT")
    environment = dict(setting.split("=") for setting in instructions("ENV"))
    del environment["PATH"]
    return Launch([*(entrypoint or json.loads(default)), *arguments], environment, files, volumes)


def compose_file(name):
    return yaml.safe_load((DEPLOY / name).read_text())


def compose_launches(name):
    project = compose_file(name)
    launches = {}
    for host, service in project["services"].items():
        files = {
            mount["target"]: project[kind][mount["source"]]["file"]
            for kind in ("configs", "secrets")
            for mount in service.get(kind, [])
        }
        volumes = [mount.partition(":")[2] for mount in service.get("volumes", [])]
        arguments = service.get("command", [])
        launches[host] = in_image(service.get("entrypoint"), arguments, files, volumes)
    return launches


def manifests(name, *kinds):
    found = yaml.safe_load_all((DEPLOY / "kubernetes" / name).read_text())
    return {each["metadata"]["name"]: each for each in found if each["kind"] in kinds}


def workloads(name):
    return manifests(name, "StatefulSet", "Deployment", "Job")


def container_of(workload):
    (container,) = workload["spec"]["template"]["spec"]["containers"]
    return container


def kubernetes_launches(name):
    config_maps = manifests(name, "ConfigMap")
    return {host: _pod_launch(each, config_maps) for host, each in workloads(name).items()}


def _pod_launch(workload, config_maps):
    container = container_of(workload)
    mounts = {mount["name"]: mount["mountPath"] for mount in container["volumeMounts"]}
    claims = workload["spec"].get("volumeClaimTemplates", [])
    volumes = [mounts[claim["metadata"]["name"]] for claim in claims]
    files = {}
    for volume in workload["spec"]["template"]["spec"]["volumes"]:
        mount = mounts[volume["name"]]
        if "persistentVolumeClaim" in volume:
            volumes.append(mount)
        for source in volume.get("projected", {}).get("sources", []):
            if "configMap" in source:
                keys = config_maps[source["configMap"]["name"]]["data"]
                files |= {f"{mount}/{key}": key for key in keys}
            else:
                items = source["secret"]["items"]
                files |= {f"{mount}/{item['path']}": f"certs/{item['key']}" for item in items}
    return in_image(container.get("command"), container.get("args", []), files, volumes)


def unit_settings(key, instance):
    text = UNIT.read_text().replace("\\\n", " ").replace("%i", instance)
    return re.findall(rf"^{key}=(.*)", text, re.MULTILINE)


def systemd_launch(instance):
    (command,) = unit_settings("ExecStart", instance)
    argv = shlex.split(command.replace("${CREDENTIALS_DIRECTORY}", CREDENTIALS_DIRECTORY))
    files = {"/etc/systemserver/cluster.toml": "cluster.toml"}
    for credential in unit_settings("LoadCredential", instance):
        name, _, source = credential.partition(":")
        files[f"{CREDENTIALS_DIRECTORY}/{name}"] = source.removeprefix("/etc/systemserver/")
    volumes = [f"/var/lib/{path}" for path in unit_settings("StateDirectory", instance)]
    return Launch(argv, files=files, volumes=volumes)
