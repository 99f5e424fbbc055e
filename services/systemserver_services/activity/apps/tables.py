"""Each started user's apps, as `package` last told of them.

A broadcast's receivers are fixed in the step that sends it, which cannot wait for an answer.
"""

from collections.abc import Iterable, Iterator
from functools import cache

from systemserver_binder.identity import full_permission_name
from systemserver_binder.journal import Journal
from systemserver_protos.app_info_pb2 import AppInfo, ComponentInfo, ComponentKind, UserApps
from systemserver_services.activity.state import State
from systemserver_services.api import Context, Identity


class _Table:
    def __init__(self, listed: UserApps) -> None:
        self.version = listed.version
        self.apps = {app.package: app for app in listed.apps}
        self.persistent = [app for app in listed.apps if app.persistent]
        self.by_action: dict[str, list[AppInfo]] = {}
        for app in listed.apps:
            filters = (each for component in app.components for each in component.filters)
            for action in dict.fromkeys(action for each in filters for action in each.actions):
                self.by_action.setdefault(action, []).append(app)


class AppTables:
    def __init__(self, ctx: Context, state: State) -> None:
        @cache
        def journal_of(user_id: int) -> Journal[bytes]:
            return ctx.journal(f"apps-{user_id}", bytes)

        self._state = state
        self._journal_of = journal_of
        self._tables: dict[int, _Table] = {}
        for user_id in state.runs:
            if stored := journal_of(user_id).load():
                self.accept(UserApps.FromString(stored))

    def accept(self, listed: UserApps) -> None:
        """Passes over a list that is out of date, or that nobody needs."""
        run, known = self._state.runs.get(listed.user_id), self._tables.get(listed.user_id)
        if run is None or run.serial != listed.serial or (known and known.version > listed.version):
            return
        self._tables[listed.user_id] = _Table(listed)
        self._journal_of(listed.user_id).save(listed.SerializeToString())

    def forget(self, user_id: int) -> None:
        self._tables.pop(user_id, None)

    def app(self, user_id: int, package: str) -> AppInfo | None:
        table = self._tables.get(user_id)
        return table.apps.get(package) if table else None

    def is_current(self, user_id: int, package: str, generation: int) -> bool:
        app = self.app(user_id, package)
        return app is not None and app.generation == generation

    def apps(self, user_id: int) -> Iterable[AppInfo]:
        return self._tables[user_id].apps.values() if user_id in self._tables else ()

    def with_action(self, user_id: int, action: str) -> list[AppInfo]:
        return self._tables[user_id].by_action.get(action, []) if user_id in self._tables else []

    def persistent(self) -> Iterator[tuple[int, AppInfo]]:
        return ((id_, app) for id_, table in self._tables.items() for app in table.persistent)

    def holds(self, identity: Identity, permission: str) -> bool:
        """Unlike a token, this knows of runtime permissions."""
        if identity.holds(permission):
            return True
        name = full_permission_name(permission)
        return any(
            app.uid == identity.uid and (name in app.permissions or name in app.runtime_permissions)
            for app in self.apps(identity.user_id)
        )


def components_of(app: AppInfo, kind: ComponentKind) -> Iterator[ComponentInfo]:
    return (component for component in app.components if component.kind == kind)


def component_of(app: AppInfo, name: str) -> ComponentInfo | None:
    return next((component for component in app.components if component.name == name), None)
