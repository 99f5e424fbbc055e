"""The commands for a device whose services are on separate hosts."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from systemserver.cli.options import AdbPort, Profile, Settings, WebPort, config_from
from systemserver.locations import DIRECTORY_VARIABLE, default_directory
from systemserver_binder.thrift import import_structlog_without_rich

app = typer.Typer()

ClusterFile = Annotated[
    Path, typer.Option("--config", metavar="FILE.toml", help="A config with a [cluster] table.")
]


@app.command()
def serve(
    name: Annotated[str, typer.Argument(metavar="NAME", help="supervisor, or a service.")],
    config: ClusterFile,
    directory: Annotated[
        Path | None,
        typer.Option(
            "--dir", metavar="DIR", help=f"This process's own. Default: ${DIRECTORY_VARIABLE}."
        ),
    ] = None,
    health_port: Annotated[
        int | None,
        typer.Option(metavar="PORT", min=1, max=65535, help="Answer gRPC probes, without TLS."),
    ] = None,
    adb: AdbPort = None,
    web: WebPort = None,
    profile: Profile = "phone",
    settings: Settings = None,
) -> None:
    """Run one process of a device that spans hosts. Restart it whenever it exits."""
    import_structlog_without_rich()
    from systemserver.companions import companions_for
    from systemserver.configuration import ConfigError, parse_setting
    from systemserver.configuration.cluster import load_cluster, require_servable
    from systemserver_binder.hints import nearest
    from systemserver_supervisor.real.directory import DeviceDirectory

    cluster = load_cluster(config, dict(map(parse_setting, settings or [])))
    if name not in cluster.addresses:
        raise ConfigError(f"cluster.addresses has no {name!r}; {nearest(name, cluster.addresses)}")
    home = DeviceDirectory(directory or default_directory())
    companions = companions_for(home.path, adb=adb, web=web)
    if name == "supervisor":
        from systemserver_supervisor.remote.supervising import RemoteSupervisor

        device_config = config_from(profile, config, settings)
        require_servable(device_config, cluster)
        RemoteSupervisor(device_config, cluster, home, companions, health_port).run()
    elif companions:
        raise ConfigError("--adb and --web are for the supervisor")
    else:
        from systemserver_supervisor.remote.member import serve_service

        serve_service(name, cluster, home, health_port)


@app.command()
def certs(config: ClusterFile, settings: Settings = None) -> None:
    """Make a cluster's missing certificates. They go in its cluster.certificates."""
    from systemserver.configuration import ConfigError, parse_setting
    from systemserver.configuration.cluster import load_cluster
    from systemserver_supervisor.remote.certificates import make_certificates
    from systemserver_supervisor.remote.cluster import CLIENT

    cluster = load_cluster(config, dict(map(parse_setting, settings or [])))
    if not cluster.certificates:
        raise ConfigError(
            f'{config} names no place for them; add certificates = "DIR" to [cluster]'
        )
    made = make_certificates(Path(cluster.certificates), [*cluster.addresses, CLIENT])
    print(f"Made in {cluster.certificates}: {', '.join(made) or 'none was missing'}")
    print("Give each host ca.pem and its own pair. Keep ca.key to yourself.", file=sys.stderr)
