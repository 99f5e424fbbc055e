"""Each user's tasks: one for each app, in the order in which they were last in front."""

from collections.abc import Callable, Iterable

from systemserver_protos.window_pb2 import Task
from systemserver_services.api import USER_ALL, Context

# Android's config_maxRecentTasks, for each owner.
TASKS_MAX = 48


class TaskList:
    def __init__(self, ctx: Context) -> None:
        self._journal = ctx.journal("tasks", list[bytes])
        # The front one first.
        self._tasks = [Task.FromString(each) for each in self._journal.load() or []]

    def of(self, owner_id: int) -> list[Task]:
        """Asked for a profile, it gives the profile's own."""
        return [task for task in self._tasks if owner_id in (USER_ALL, task.owner_id, task.user_id)]

    def move_to_front(self, task: Task) -> None:
        others = [each for each in self._tasks if not _is_same_app(each, task)]
        oldest = [each for each in others if each.owner_id == task.owner_id][TASKS_MAX - 1 :]
        self._store([task, *(each for each in others if each not in oldest)])

    def remove(self, tasks: Iterable[Task]) -> None:
        def is_named(task: Task) -> bool:
            return any(
                _is_same_app(task, named) and named.intent.component in ("", task.intent.component)
                for named in tasks
            )

        self._drop(is_named)

    def remove_user(self, user_id: int) -> None:
        self._drop(lambda task: task.user_id == user_id)

    def _drop(self, is_doomed: Callable[[Task], bool]) -> None:
        self._store([task for task in self._tasks if not is_doomed(task)])

    def _store(self, tasks: list[Task]) -> None:
        if tasks != self._tasks:
            self._tasks = tasks
            self._journal.save([task.SerializeToString() for task in tasks])


def _is_same_app(one: Task, other: Task) -> bool:
    return (one.user_id, one.intent.package) == (other.user_id, other.intent.package)
