"""Android's StorageManagerService and vold: each user's keys, and the files under them."""

from systemserver_services.storage.service import StorageManagerService

__all__ = ["StorageManagerService"]
