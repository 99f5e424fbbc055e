from systemserver_services.sdk import SystemService


class DevicePolicyService(SystemService):
    pass
