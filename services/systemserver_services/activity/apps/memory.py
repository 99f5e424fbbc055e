"""How much each process matters, and which die when there are too many."""

from systemserver_protos.app_info_pb2 import COMPONENT_KIND_ACTIVITY
from systemserver_protos.apps_pb2 import RunningApp
from systemserver_services.activity.apps.rules import OomAdj, importance
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.state import AppProcess
from systemserver_services.api.app_intents import short_name

# Android's DEFAULT_MAX_CACHED_PROCESSES.
CACHED_PROCESSES_MAX = 32
CACHED_STEP = 5


class Memory:
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._processes = parts.app_processes

    def ranking(self) -> list[tuple[AppProcess, int]]:
        """Each process with its `oom_adj`, the last to be killed first.

        On Android `oom_adj` alone decides. Here a background user's apps go first, whatever theirs.
        """
        by_use = sorted(self._unkilled(), key=lambda process: -process.last_use)
        on_top, cached, ranked = self._on_top(), 0, []
        for process in by_use:
            is_working = process.name in self._processes.busy_counts
            adj = int(importance(process, is_on_top=process.name in on_top, is_working=is_working))
            if adj == OomAdj.CACHED:
                adj = min(adj + cached * CACHED_STEP, OomAdj.CACHED_MAX)
                cached += 1
            ranked.append((process, adj))
        is_visible = self._parts.visibility.mediator.is_visible
        return sorted(
            ranked,
            key=lambda pair: (not pair[0].is_persistent, not is_visible(pair[0].user_id), pair[1]),
        )

    def press(self, kills: int) -> list[tuple[AppProcess, int]]:
        """The caller commits."""
        victims = [pair for pair in reversed(self.ranking()) if not pair[0].is_persistent][:kills]
        for process, adj in victims:
            self._processes.kill(process, f"low memory, oom_adj {adj}")
        return victims

    async def limit_cached_processes(self) -> None:
        while True:
            await self._parts.ledger.changed.wait_for(self._excess)
            for process in self._excess():
                self._processes.kill(process, f"more than {CACHED_PROCESSES_MAX} cached")
            self._parts.ledger.commit()

    def _excess(self) -> list[AppProcess]:
        if len(self._processes.living) <= CACHED_PROCESSES_MAX:
            return []
        cached = [process for process, adj in self.ranking() if adj >= OomAdj.CACHED]
        return cached[CACHED_PROCESSES_MAX:]

    def _unkilled(self) -> list[AppProcess]:
        return [process for process in self._processes.living.values() if not process.kill_reason]

    def _on_top(self) -> list[str]:
        """For each screen, the process whose activity was started last."""
        started = sorted(
            (live.number, process.name, process.user_id)
            for process in self._unkilled()
            for live in process.components.values()
            if live.kind == COMPONENT_KIND_ACTIVITY
        )
        parents = self._parts.state.parents
        return list({parents.get(user_id, user_id): name for _, name, user_id in started}.values())


def to_running_app(process: AppProcess, oom_adj: int) -> RunningApp:
    activities = process.activities
    services = [name for name in process.components if name not in activities]
    return RunningApp(
        name=process.name,
        package=process.package,
        user_id=process.user_id,
        uid=process.uid,
        pid=process.pid,
        oom_adj=oom_adj,
        activities=[short_name(process.package, name) for name in activities],
        services=[short_name(process.package, name) for name in services],
    )
