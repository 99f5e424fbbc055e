from systemserver_services.jobscheduler.service import JobSchedulerService

__all__ = ["JobSchedulerService"]
