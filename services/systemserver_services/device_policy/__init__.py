from systemserver_services.device_policy.service import DevicePolicyService

__all__ = ["DevicePolicyService"]
