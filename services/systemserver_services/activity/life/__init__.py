"""One life of a user: start, unlock and stop.

Each started user has one task, which runs these steps one at a time. A request only changes the
user's state, and the task takes up the plan for the new state after the step that it is in.
`start`, `unlock` and `stop` each list their steps and then define them; `plan` chooses among them.
"""

from systemserver_services.activity.life.plan import Life

__all__ = ["Life"]
