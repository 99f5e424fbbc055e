"""Ways to break a service. Each returns a function that takes pytest's `monkeypatch`."""

import functools

from systemserver_services.activity.workflow import name_of


def replace(owner, name, new):
    def apply(monkeypatch):
        monkeypatch.setattr(owner, name, new)

    return apply


def wrap(owner, name, wrapper):
    """`wrapper` gets the real method before the arguments. The name stays, for a plan's sake."""

    def apply(monkeypatch):
        real = getattr(owner, name)

        @functools.wraps(real)
        def method(*args, **kwargs):
            return wrapper(real, *args, **kwargs)

        monkeypatch.setattr(owner, name, method)

    return apply


def skip(owner, name):
    return wrap(owner, name, lambda *args, **kwargs: None)


def together(*breakages):
    def apply(monkeypatch):
        for breakage in breakages:
            breakage(monkeypatch)

    return apply


def drop(workflow, *names):
    return _replan(workflow, names, lambda plan: [s for s in plan if name_of(s) not in names])


def move(workflow, name, *, before):
    """Only in the plans that have both steps."""

    def edit(plan):
        steps = {name_of(step): step for step in plan}
        if name in steps and before in steps:
            plan.remove(steps[name])
            plan.insert(plan.index(steps[before]), steps[name])
        return plan

    return _replan(workflow, (name, before), edit)


def add(workflow, action, *, before):
    """`action` gets the workflow."""

    def plan_with_it(real, self):
        def added_step():
            return action(self)

        plan = list(real(self))
        if before in (names := [name_of(step) for step in plan]):
            plan.insert(names.index(before), added_step)
        return plan

    return together(_requiring(workflow, [before]), wrap(workflow, "plan", plan_with_it))


def _replan(workflow, names, edit):
    edited = wrap(workflow, "plan", lambda real, self: edit(list(real(self))))
    return together(_requiring(workflow, names), edited)


def _requiring(workflow, names):
    def apply(_monkeypatch):
        for name in names:
            assert hasattr(workflow, name), f"{workflow.__name__} has no step {name}"

    return apply
