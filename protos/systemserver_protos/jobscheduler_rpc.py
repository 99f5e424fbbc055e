# Generated from systemserver_protos/jobscheduler.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.common_pb2
import systemserver_protos.jobscheduler_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_JobScheduler = systemserver_protos.jobscheduler_pb2.DESCRIPTOR.services_by_name['JobScheduler'].methods_by_name
_JobScheduler_ScheduleJob = Method(_JobScheduler['ScheduleJob'], systemserver_protos.jobscheduler_pb2.JobRequest, google.protobuf.empty_pb2.Empty)
_JobScheduler_CancelJobs = Method(_JobScheduler['CancelJobs'], systemserver_protos.jobscheduler_pb2.JobSelector, systemserver_protos.jobscheduler_pb2.JobList)
_JobScheduler_GetJobs = Method(_JobScheduler['GetJobs'], systemserver_protos.jobscheduler_pb2.JobSelector, systemserver_protos.jobscheduler_pb2.JobList)
_JobScheduler_ForceJobs = Method(_JobScheduler['ForceJobs'], systemserver_protos.jobscheduler_pb2.JobSelector, systemserver_protos.jobscheduler_pb2.JobList)
_JobScheduler_SetDeviceIdle = Method(_JobScheduler['SetDeviceIdle'], systemserver_protos.jobscheduler_pb2.Idleness, google.protobuf.empty_pb2.Empty)
_JobScheduler_SetGarageIdle = Method(_JobScheduler['SetGarageIdle'], systemserver_protos.jobscheduler_pb2.Idleness, google.protobuf.empty_pb2.Empty)
_JobScheduler_CountIdleJobs = Method(_JobScheduler['CountIdleJobs'], google.protobuf.empty_pb2.Empty, systemserver_protos.jobscheduler_pb2.IdleJobCount)


class JobSchedulerProxy(Proxy):
    async def schedule_job(self, *, user_id: int | None = None, package: str | None = None, service: str | None = None, job_id: int | None = None, delay_s: float | None = None, requires_idle: bool | None = None, persisted: bool | None = None, extras: Iterable[systemserver_protos.common_pb2.Extra] | None = None) -> None:
        await self._remote.call(_JobScheduler_ScheduleJob, {'user_id': user_id, 'package': package, 'service': service, 'job_id': job_id, 'delay_s': delay_s, 'requires_idle': requires_idle, 'persisted': persisted, 'extras': extras})

    async def cancel_jobs(self, *, user_id: int | None = None, package: str | None = None, job_id: int | None = None) -> systemserver_protos.jobscheduler_pb2.JobList:
        return await self._remote.call(_JobScheduler_CancelJobs, {'user_id': user_id, 'package': package, 'job_id': job_id})

    async def get_jobs(self, *, user_id: int | None = None, package: str | None = None, job_id: int | None = None) -> systemserver_protos.jobscheduler_pb2.JobList:
        return await self._remote.call(_JobScheduler_GetJobs, {'user_id': user_id, 'package': package, 'job_id': job_id})

    async def force_jobs(self, *, user_id: int | None = None, package: str | None = None, job_id: int | None = None) -> systemserver_protos.jobscheduler_pb2.JobList:
        return await self._remote.call(_JobScheduler_ForceJobs, {'user_id': user_id, 'package': package, 'job_id': job_id})

    async def set_device_idle(self, *, idle: bool | None = None) -> None:
        await self._remote.call(_JobScheduler_SetDeviceIdle, {'idle': idle})

    async def set_garage_idle(self, *, idle: bool | None = None) -> None:
        await self._remote.call(_JobScheduler_SetGarageIdle, {'idle': idle})

    async def count_idle_jobs(self) -> systemserver_protos.jobscheduler_pb2.IdleJobCount:
        return await self._remote.call(_JobScheduler_CountIdleJobs, {})


class JobSchedulerServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_JobScheduler_ScheduleJob, _JobScheduler_CancelJobs, _JobScheduler_GetJobs, _JobScheduler_ForceJobs, _JobScheduler_SetDeviceIdle, _JobScheduler_SetGarageIdle, _JobScheduler_CountIdleJobs,)

    @abstractmethod
    def schedule_job(self, request: systemserver_protos.jobscheduler_pb2.JobRequest) -> None | Awaitable[None]: ...

    @abstractmethod
    def cancel_jobs(self, request: systemserver_protos.jobscheduler_pb2.JobSelector) -> systemserver_protos.jobscheduler_pb2.JobList | Awaitable[systemserver_protos.jobscheduler_pb2.JobList]: ...

    @abstractmethod
    def get_jobs(self, request: systemserver_protos.jobscheduler_pb2.JobSelector) -> systemserver_protos.jobscheduler_pb2.JobList | Awaitable[systemserver_protos.jobscheduler_pb2.JobList]: ...

    @abstractmethod
    def force_jobs(self, request: systemserver_protos.jobscheduler_pb2.JobSelector) -> systemserver_protos.jobscheduler_pb2.JobList | Awaitable[systemserver_protos.jobscheduler_pb2.JobList]: ...

    @abstractmethod
    def set_device_idle(self, request: systemserver_protos.jobscheduler_pb2.Idleness) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_garage_idle(self, request: systemserver_protos.jobscheduler_pb2.Idleness) -> None | Awaitable[None]: ...

    @abstractmethod
    def count_idle_jobs(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.jobscheduler_pb2.IdleJobCount | Awaitable[systemserver_protos.jobscheduler_pb2.IdleJobCount]: ...
