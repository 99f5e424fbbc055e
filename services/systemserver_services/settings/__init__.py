from systemserver_services.settings.service import SettingsService

__all__ = ["SettingsService"]
