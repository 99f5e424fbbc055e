"""The processes and methods of a device that a fault rule can name."""

import functools
from dataclasses import dataclass

from systemserver_protos.activity_rpc import IntentReceiverServicer, UserSwitchObserverServicer
from systemserver_protos.apps_rpc import ApplicationThreadServicer
from systemserver_protos.common_rpc import OperationListenerServicer
from systemserver_protos.rpc import AnyMethod, Servicer
from systemserver_protos.system_service_rpc import SystemServiceServicer
from systemserver_protos.user_rpc import UserLifecycleListenerServicer
from systemserver_protos.visibility_rpc import UserVisibilityListenerServicer
from systemserver_protos.window_rpc import WindowListenerServicer
from systemserver_services.api import Config
from systemserver_services.api.roster import services_of
from systemserver_supervisor.service_main import load_service

_CALLBACK_INTERFACES: tuple[type[Servicer], ...] = (
    ApplicationThreadServicer,
    IntentReceiverServicer,
    OperationListenerServicer,
    UserLifecycleListenerServicer,
    UserSwitchObserverServicer,
    UserVisibilityListenerServicer,
    WindowListenerServicer,
)


@dataclass(frozen=True)
class Targets:
    # In boot order, each with the paths of the methods that it serves.
    services: dict[str, set[str]]
    # Any process may serve these.
    callback_paths: set[str]
    # Every method that has a fault point, by its name and by `Interface.Name`.
    methods: dict[str, list[AnyMethod]]

    def may_serve(self, process: str, methods: list[AnyMethod]) -> bool:
        paths = self.callback_paths | self.services.get(process, set())
        return any(method.path in paths for method in methods)


@functools.lru_cache(maxsize=8)
def targets_of(config: Config) -> Targets:
    callbacks = list(_CALLBACK_INTERFACES)
    served: dict[str, list[type[Servicer]]] = {}
    for spec in services_of(config):
        service = load_service(spec)
        served[spec.name] = [SystemServiceServicer, service, *service.more_interfaces]
        callbacks += getattr(service, "callback_interfaces", ())
    every = _methods_of([*callbacks, *(each for group in served.values() for each in group)])
    by_name: dict[str, list[AnyMethod]] = {}
    for method in every.values():
        for name in (method.name, f"{method.interface}.{method.name}"):
            by_name.setdefault(name, []).append(method)
    services = {name: set(_methods_of(interfaces)) for name, interfaces in served.items()}
    return Targets(services, set(_methods_of(callbacks)), by_name)


def _methods_of(interfaces: list[type[Servicer]]) -> dict[str, AnyMethod]:
    return {path: method for each in interfaces for path, method in each.METHODS.items()}
