from systemserver_services.notification.service import NotificationService

__all__ = ["NotificationService"]
