from systemserver_services.sdk import SystemService


class SettingsService(SystemService):
    pass
