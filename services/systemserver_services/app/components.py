"""The classes that an app's `handlers.py` extends, each under the name that its manifest gives it.

As they stand they do nothing, which is all that a component without a handler does.
"""

from collections.abc import Callable
from contextvars import ContextVar

from systemserver_services.api import Broadcast
from systemserver_services.api.app_intents import Intent
from systemserver_services.api.managers.content import Row
from systemserver_services.api.managers.jobs import JobParameters
from systemserver_services.app.context import AppContext

provider_caller: ContextVar[int] = ContextVar("provider_caller")


class Component:
    """The app's process makes it. Set things up in `on_create`."""

    def __init__(self, context: AppContext, finish: Callable[[], None]) -> None:
        self.context = context
        self._finish = finish


class BroadcastReceiver(Component):
    """A new one is made for each broadcast."""

    async def on_receive(self, broadcast: Broadcast) -> None:
        """Returning finishes the delivery."""


class _Started(Component):
    def finish(self) -> None:
        """Asks `activity` to end it. `on_destroy` follows."""
        self._finish()

    async def on_create(self) -> None:
        """Comes once, before the first intent."""

    async def on_intent(self, intent: Intent) -> None:
        """Comes for each start: Android's `onNewIntent`, or `onStartCommand`."""

    async def run(self) -> None:
        """Begins after `on_create`, in a task that is cancelled at the end. Nobody waits for it."""

    async def on_destroy(self) -> None:
        """Does not come when the process is killed."""


class Activity(_Started):
    """It ends when its user is no longer visible."""


class Service(_Started):
    """A persistent app's are created with its process, and get no intent then."""


class JobService(Component):
    """Its `service` element requires BIND_JOB_SERVICE. A new one is made for each run of a job."""

    async def on_start_job(self, job: JobParameters) -> None:
        """Returning finishes the job. It is cancelled if the job is stopped."""

    async def on_stop_job(self, job: JobParameters, reason: str) -> None:
        """Follows that cancellation. The job runs again later, unless it was "cancelled"."""


class ContentProvider(Component):
    """One for each user. Calls run side by side, and an error in one reaches its caller.

    A URI comes without its `USER@`.
    """

    async def on_create(self) -> None:
        """Comes before the first call."""

    async def query(self, uri: str, where: Row) -> list[Row]:
        return []

    async def insert(self, uri: str, values: Row) -> str:
        """Returns the new row's URI."""
        return ""

    async def update(self, uri: str, values: Row) -> int:
        """Returns how many rows have changed."""
        return 0

    async def delete(self, uri: str, where: Row) -> int:
        return 0

    async def call(self, method: str, values: Row) -> Row:
        return {}

    @property
    def calling_uid(self) -> int:
        """Valid within a call."""
        return provider_caller.get()
