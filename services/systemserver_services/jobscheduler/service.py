from systemserver_services.sdk import SystemService


class JobSchedulerService(SystemService):
    pass
