"""The Kubernetes manifests."""

from . import plan
from .plan import Document, Process, Resources

DEVICE_NAMESPACE = "systemserver"
CAMPAIGN_NAMESPACE = "systemserver-campaign"
NAME_LABEL = "app.kubernetes.io/name"

CLAIM = {"accessModes": ["ReadWriteOnce"], "resources": {"requests": {"storage": "1Gi"}}}
DATA_MOUNT = {"name": "data", "mountPath": plan.VOLUME}


def device(processes: list[Process], image: str, config: str) -> list[Document]:
    objects = [_object("v1", "ConfigMap", "cluster", data={plan.CONFIG.name: config})]
    for process in processes:
        objects += [_service(process.host, process.port), _stateful_set(process, image)]
    return _in_namespace(DEVICE_NAMESPACE, objects)


def campaign(image: str) -> list[Document]:
    # Dask runs any code that it is sent, so only this namespace's pods may reach it.
    private = {
        "podSelector": {},
        "policyTypes": ["Ingress"],
        "ingress": [{"from": [{"podSelector": {}}]}],
    }
    objects = [
        _object("networking.k8s.io/v1", "NetworkPolicy", "private", spec=private),
        _service(plan.SCHEDULER_HOST, plan.SCHEDULER_PORT),
        _deployment(plan.SCHEDULER_HOST, 1, image, plan.SCHEDULER_COMMAND),
        _deployment("worker", plan.WORKER_COUNT, image, plan.WORKER_COMMAND),
        _object("v1", "PersistentVolumeClaim", "campaign", spec=CLAIM),
        _campaign_job(image),
    ]
    return _in_namespace(CAMPAIGN_NAMESPACE, objects)


def _stateful_set(process: Process, image: str) -> Document:
    alive = {"grpc": {"port": plan.HEALTH_PORT}, "timeoutSeconds": 2}
    ready = {"grpc": {"port": plan.HEALTH_PORT, "service": "ready"}, "timeoutSeconds": 2}
    mount = {"name": "config", "mountPath": str(plan.CONFIG.parent), "readOnly": True}
    container = _container(image, process.resources, [DATA_MOUNT, mount]) | {
        "args": process.arguments,
        "startupProbe": alive | {"periodSeconds": 1, "failureThreshold": 120},
        # Longer than the supervisor's watchdog, which can say why a service is stuck.
        "livenessProbe": alive | {"periodSeconds": 10, "failureThreshold": 9},
        "readinessProbe": ready | {"periodSeconds": 2},
    }
    files = [{"key": file, "path": f"{plan.CERTIFICATES}/{file}"} for file in process.certificates]
    sources = [
        {"configMap": {"name": "cluster"}},
        {"secret": {"name": process.name.replace("_", "-") + "-certs", "items": files}},
    ]
    config = {"name": "config", "projected": {"defaultMode": 0o440, "sources": sources}}
    spec = {
        "serviceName": process.host,
        "replicas": 1,
        "selector": {"matchLabels": {NAME_LABEL: process.host}},
        "template": _pod(process.host, container, [config]),
        "volumeClaimTemplates": [{"metadata": {"name": "data"}, "spec": CLAIM}],
    }
    return _object("apps/v1", "StatefulSet", process.host, spec=spec)


def _deployment(name: str, replicas: int, image: str, command: list[str]) -> Document:
    container = _container(image, plan.DASK_RESOURCES, []) | {"command": command}
    spec = {
        "replicas": replicas,
        "selector": {"matchLabels": {NAME_LABEL: name}},
        "template": _pod(name, container, []),
    }
    return _object("apps/v1", "Deployment", name, spec=spec)


def _campaign_job(image: str) -> Document:
    container = _container(image, plan.DASK_RESOURCES, [DATA_MOUNT])
    data = {"name": "data", "persistentVolumeClaim": {"claimName": "campaign"}}
    pod = _pod("campaign", container | {"args": plan.CAMPAIGN_ARGUMENTS}, [data])
    wait = {"name": "await-scheduler", "command": plan.AWAIT_SCHEDULER_COMMAND}
    pod["spec"] |= {"initContainers": [wait | container], "restartPolicy": "Never"}
    # Each new pod resumes from the volume, and an eviction is no fault of the campaign's.
    evicted = {
        "action": "Ignore",
        "onPodConditions": [{"type": "DisruptionTarget", "status": "True"}],
    }
    # One that has found a failure exits with 1, and another pod would run every seed again.
    ended = {
        "action": "FailJob",
        "onExitCodes": {"containerName": "campaign", "operator": "In", "values": [1, 2]},
    }
    spec = {"backoffLimit": 6, "podFailurePolicy": {"rules": [evicted, ended]}, "template": pod}
    return _object("batch/v1", "Job", "campaign", spec=spec)


def _service(name: str, port: int) -> Document:
    spec = {
        "clusterIP": "None",
        # No process is ready until it has reached others that are not ready either.
        "publishNotReadyAddresses": True,
        "selector": {NAME_LABEL: name},
        "ports": [{"port": port}],
    }
    return _object("v1", "Service", name, spec=spec)


def _pod(name: str, container: Document, volumes: list[Document]) -> Document:
    spec = {
        "automountServiceAccountToken": False,
        "enableServiceLinks": False,
        # Process 1 ignores the signals that it has no handler for, and must reap orphans. This
        # leaves that to the pod's pause process.
        "shareProcessNamespace": True,
        "securityContext": {
            "runAsNonRoot": True,
            "runAsUser": plan.UID,
            "runAsGroup": plan.UID,
            "fsGroup": plan.UID,
            "fsGroupChangePolicy": "OnRootMismatch",
            "seccompProfile": {"type": "RuntimeDefault"},
        },
        "containers": [{"name": name} | container],
        "volumes": [*volumes, {"name": "tmp", "emptyDir": {}}],
    }
    return {"metadata": {"labels": {NAME_LABEL: name}}, "spec": spec}


def _container(image: str, resources: Resources, mounts: list[Document]) -> Document:
    return {
        "image": image,
        "imagePullPolicy": "IfNotPresent",
        "resources": {
            "requests": {
                "cpu": str(resources.cpus_reserved),
                "memory": f"{resources.memory_reserved_mib}Mi",
            },
            "limits": {"cpu": str(resources.cpus_max), "memory": f"{resources.memory_max_mib}Mi"},
        },
        "securityContext": {
            "allowPrivilegeEscalation": False,
            "readOnlyRootFilesystem": True,
            "capabilities": {"drop": ["ALL"]},
        },
        "volumeMounts": [*mounts, {"name": "tmp", "mountPath": "/tmp"}],
    }


def _in_namespace(name: str, objects: list[Document]) -> list[Document]:
    namespace = _object("v1", "Namespace", name)
    namespace["metadata"]["labels"] = {"pod-security.kubernetes.io/enforce": "restricted"}
    for each in objects:
        each["metadata"]["namespace"] = name
    return [namespace, *objects]


def _object(api_version: str, kind: str, name: str, **fields: object) -> Document:
    return {"apiVersion": api_version, "kind": kind, "metadata": {"name": name}, **fields}
