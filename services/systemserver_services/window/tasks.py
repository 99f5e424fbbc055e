"""Each user's tasks: one for each app, in the order in which they were last in front."""

from collections.abc import Sequence

from systemserver_protos.intent_pb2 import Intent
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
        below = (_stack_of(each) for each in self._tasks if _is_same_app(each, task))
        kept = [each for each in next(below, []) if each.component != task.intent.component]
        task = _restacked(task, [task.intent, *kept])
        oldest = [each for each in others if each.owner_id == task.owner_id][TASKS_MAX - 1 :]
        self._store([task, *(each for each in others if each not in oldest)])

    def remove(self, tasks: Sequence[Task]) -> None:
        """One that names a component takes only that activity out of its task."""
        remaining = []
        for task in self._tasks:
            named = {each.intent.component for each in tasks if _is_same_app(each, task)}
            stack = [intent for intent in _stack_of(task) if intent.component not in named]
            if stack and "" not in named:
                remaining.append(_restacked(task, stack))
        self._store(remaining)

    def remove_user(self, user_id: int) -> None:
        self._store([task for task in self._tasks if task.user_id != user_id])

    def _store(self, tasks: list[Task]) -> None:
        if tasks != self._tasks:
            self._tasks = tasks
            self._journal.save([task.SerializeToString() for task in tasks])


def top_of(task: Task) -> Task:
    """Each intent has fitted into a call, but a stack of them may not."""
    return _restacked(task, [task.intent])


def without_extras(task: Task) -> Task:
    """As in Android's list of recents, which must fit into one reply."""
    bare = _restacked(task, _stack_of(task))
    for intent in _stack_of(bare):
        intent.ClearField("extras")
    return bare


def _is_same_app(one: Task, other: Task) -> bool:
    return (one.user_id, one.intent.package) == (other.user_id, other.intent.package)


def _stack_of(task: Task) -> list[Intent]:
    return [task.intent, *task.below]


def _restacked(task: Task, stack: list[Intent]) -> Task:
    return Task(user_id=task.user_id, owner_id=task.owner_id, intent=stack[0], below=stack[1:])
