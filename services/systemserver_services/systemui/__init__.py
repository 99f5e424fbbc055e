"""Android's SystemUI: what a person would see."""

from systemserver_services.systemui.service import SystemUiService

__all__ = ["SystemUiService"]
