"""Android's PackageManagerService: which packages each user has."""

from systemserver_services.package.service import PackageManagerService

__all__ = ["PackageManagerService"]
