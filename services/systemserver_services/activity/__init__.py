"""Android's ActivityManagerService and UserController: who runs, who is in front, broadcasts."""

from systemserver_services.activity.service import ActivityManagerService

__all__ = ["ActivityManagerService"]
