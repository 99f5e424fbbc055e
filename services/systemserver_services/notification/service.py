from systemserver_services.sdk import SystemService


class NotificationService(SystemService):
    pass
