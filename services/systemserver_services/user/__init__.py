"""Android's UserManagerService: which users exist."""

from systemserver_services.user.service import UserManagerService

__all__ = ["UserManagerService"]
