"""Android's WindowManagerService: whose windows show, and the state of the screen."""

from systemserver_services.window.service import WindowManagerService

__all__ = ["WindowManagerService"]
