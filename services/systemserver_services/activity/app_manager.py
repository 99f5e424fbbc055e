"""Accepts `package`'s lists of apps. No app runs."""

from systemserver_protos.app_info_pb2 import UserApps
from systemserver_protos.apps_pb2 import StartActivityRequest, StartedActivity
from systemserver_protos.apps_rpc import AppManagerServicer
from systemserver_services.api import UnsupportedOperationError


class AppManager(AppManagerServicer):
    def set_user_apps(self, request: UserApps) -> None:
        """There is no process for a list to rule out."""

    def start_activity(self, request: StartActivityRequest) -> StartedActivity:
        raise UnsupportedOperationError("this device runs no app")
