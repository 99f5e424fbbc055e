"""The Compose files."""

from . import plan
from .plan import Document, Process, Resources

# Docker gives an internal network no route to or from any other.
PRIVATE_NETWORK = {"default": {"internal": True}}


def device(processes: list[Process], image: str) -> Document:
    return {
        "name": "systemserver",
        "services": {process.host: _served(process, image) for process in processes},
        "networks": PRIVATE_NETWORK,
        "volumes": {process.host: {} for process in processes},
        "configs": {"cluster": {"file": plan.CONFIG.name}},
        "secrets": {
            file: {"file": f"{plan.CERTIFICATES}/{file}"}
            for process in processes
            for file in process.certificates
        },
    }


def campaign(image: str) -> Document:
    container = _container(image, plan.DASK_RESOURCES)
    scheduler = {
        "entrypoint": plan.SCHEDULER_COMMAND,
        "restart": "always",
        "healthcheck": {"test": ["CMD", *plan.AWAIT_SCHEDULER_COMMAND]},
    }
    worker = {"entrypoint": plan.WORKER_COMMAND, "restart": "always", "scale": plan.WORKER_COUNT}
    client = {
        "command": plan.CAMPAIGN_ARGUMENTS,
        "depends_on": {
            plan.SCHEDULER_HOST: {"condition": "service_healthy"},
            "worker": {"condition": "service_started"},
        },
        "volumes": [f"campaign:{plan.VOLUME}"],
    }
    return {
        "name": "systemserver-campaign",
        "services": {
            plan.SCHEDULER_HOST: container | scheduler,
            "worker": container | worker,
            "campaign": container | client,
        },
        "networks": PRIVATE_NETWORK,
        "volumes": {"campaign": {}},
    }


def _served(process: Process, image: str) -> Document:
    certificates = plan.CONFIG.with_name(plan.CERTIFICATES)
    return _container(image, process.resources) | {
        "command": process.arguments,
        "restart": "always",
        "volumes": [f"{process.host}:{plan.VOLUME}"],
        "configs": [{"source": "cluster", "target": str(plan.CONFIG)}],
        "secrets": [
            {"source": file, "target": str(certificates / file)} for file in process.certificates
        ],
        "healthcheck": {
            "test": ["CMD", "python", plan.PROBE, str(plan.HEALTH_PORT)],
            "interval": "10s",
            "start_period": "2m",
        },
    }


def _container(image: str, resources: Resources) -> Document:
    return {
        "image": image,
        # Process 1 ignores the signals that it has no handler for, and must reap orphans.
        "init": True,
        "read_only": True,
        "tmpfs": ["/tmp"],
        "cap_drop": ["ALL"],
        "security_opt": ["no-new-privileges:true"],
        "cpus": resources.cpus_max,
        "mem_limit": f"{resources.memory_max_mib}m",
    }
