import pytest

from systemserver_services.api import current_caller
from systemserver_services.storage import StorageManagerService


@pytest.fixture(autouse=True)
def _the_tests_speak_for_package(monkeypatch):
    """In simulation `package` is not heard, or its own list of apps would replace a test's."""
    real = StorageManagerService.reconcile_app_data

    def reconcile_app_data(self, request):
        if current_caller().name != "package":
            real(self, request)

    monkeypatch.setattr(StorageManagerService, "reconcile_app_data", reconcile_app_data)
