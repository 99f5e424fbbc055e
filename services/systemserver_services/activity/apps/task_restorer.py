"""Starts a user's front task again after a switch, which leaves it here and does not wait."""

from systemserver_protos.window_pb2 import Task
from systemserver_services.activity.apps.components import Components
from systemserver_services.activity.parts import Parts
from systemserver_services.api import (
    SystemServerError,
)


class TaskRestorer:
    def __init__(self, parts: Parts, components: Components) -> None:
        self._parts = parts
        self._ctx = parts.ctx
        self._state = parts.state
        self._ledger = parts.ledger
        self._components = components

    async def run(self) -> None:
        while True:
            await self._ledger.changed.wait_for(self._is_due)
            stored = self._state.task_to_restore
            task = Task.FromString(stored)
            app = self._parts.app_tables.app(task.user_id, task.intent.package)
            if app and not app.stopped and task.owner_id == self._state.current_user_id:
                await self._restore(task)
            if self._state.task_to_restore is stored:
                self._state.task_to_restore = b""
                self._ledger.commit()

    async def _restore(self, task: Task) -> None:
        try:
            with self._ctx.work.begin(f"restoring the task of {task.intent.package}"):
                await self._components.restore_activity(task)
        except SystemServerError as error:
            self._ctx.log.warning(f"Could not restore the task of {task.intent.package}: {error}")

    def _is_due(self) -> bool:
        if not self._state.task_to_restore:
            return False
        task = Task.FromString(self._state.task_to_restore)
        is_visible = self._parts.visibility.mediator.is_visible(task.user_id)
        is_ready = is_visible and self._state.is_unlocked(task.user_id)
        return is_ready or task.owner_id != self._state.current_user_id
