"""Reading the `[cluster]` table of a config file."""

from collections.abc import Mapping
from pathlib import Path

import msgspec

from systemserver.configuration.error import ConfigError
from systemserver.configuration.keys import CLUSTER_TABLE
from systemserver.configuration.reading import read_toml
from systemserver_binder.binder import SUPERVISOR
from systemserver_services.api import Config
from systemserver_services.api.roster import services_of
from systemserver_supervisor.remote.cluster import Cluster


def load_cluster(file: Path, settings: Mapping[str, object] | None = None) -> Cluster:
    """Of `settings`, it takes those that begin with `cluster.`."""
    table = read_toml(file).get(CLUSTER_TABLE)
    if not isinstance(table, dict):
        raise ConfigError(f"{file} has no [cluster] table, which says where each process listens")
    _anchor_certificates(table, file.parent)
    for key, value in (settings or {}).items():
        match key.split("."):
            case ["cluster", "addresses", name] if isinstance(table.get("addresses"), dict):
                table["addresses"][name] = value
            case ["cluster", *rest]:
                table[".".join(rest)] = value
    _anchor_certificates(table, Path())
    try:
        return msgspec.convert(table, Cluster)
    except msgspec.ValidationError as error:
        raise ConfigError(f"bad [cluster] table in {file}: {error}".replace("`$.", "`")) from None


def require_servable(config: Config, cluster: Cluster) -> None:
    if config.restart_policy == "android":
        raise ConfigError('restart_policy = "android" is for local devices only')
    names = [SUPERVISOR, *(spec.name for spec in services_of(config))]
    if missing := [name for name in names if name not in cluster.addresses]:
        raise ConfigError(
            f"cluster.addresses lacks {', '.join(missing)}; "
            "give each service an address, or name optional ones in disabled_services"
        )


def _anchor_certificates(table: dict[str, object], directory: Path) -> None:
    if (path := table.get("certificates")) and isinstance(path, str):
        table["certificates"] = str((directory / Path(path).expanduser()).absolute())
