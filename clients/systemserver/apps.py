"""What an app's `handlers.py` imports."""

from systemserver_services.api import Broadcast
from systemserver_services.api.app_intents import Intent
from systemserver_services.api.managers.jobs import JobParameters
from systemserver_services.app.components import (
    Activity,
    BroadcastReceiver,
    ContentProvider,
    JobService,
    Service,
)
from systemserver_services.app.context import AppContext

__all__ = [
    "Activity",
    "AppContext",
    "Broadcast",
    "BroadcastReceiver",
    "ContentProvider",
    "Intent",
    "JobParameters",
    "JobService",
    "Service",
]
