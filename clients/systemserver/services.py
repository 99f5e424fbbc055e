"""What a service of your own imports. `docs/services.md` is its manual."""

from systemserver_services.sdk import *  # noqa: F403
from systemserver_services.sdk import __all__ as __all__
