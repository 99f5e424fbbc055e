"""Moves on jobs and Garage Mode."""

from systemserver.device.device import Device
from systemserver.scenarios.mixed.moves.base import Moves, choose
from systemserver.scenarios.mixed.operation import Operation
from systemserver.scenarios.sample_apps import APP, job_service_of, manifest_of

THEME: dict[str, float] = {
    "prepare-jobs": 0.3,
    "schedule-job": 4,
    "cancel-job": 0.7,
    "force-job": 0.7,
    "set-idle": 1,
    "garage-mode": 2,
    "leave-garage": 0.7,
}
JOB_IDS = (1, 2, 3)
DELAYS_S = (0, 0, 0.05, 0.5, 10**6)
# A job that is due within this long could start while the device is being audited.
SOON_S = 10**5


class JobMoves(Moves):
    def __init__(self, device: Device) -> None:
        super().__init__(device)
        self._is_car = device.config.has_service("car")
        self._has_scheduled = self._has_parked = False

    async def prepare_jobs(self, operation: Operation) -> None:
        """In a car it leaves the first driver stopped, with a job for Garage Mode."""
        device = self._device
        await device.packages.install(manifest_of(APP), system=True)
        self._has_scheduled = True
        await device.jobs.schedule(job_service_of(APP), 0, requires_idle=True, persisted=True)
        if self._is_car:
            await device.activity.switch_user((await device.users.list())[-1].id)

    async def schedule_job(self, operation: Operation) -> None:
        self._has_scheduled = True
        await self._device.jobs.schedule(
            job_service_of(APP),
            choose(operation, JOB_IDS),
            delay_s=choose(operation, DELAYS_S),
            requires_idle=operation.variant % 2 == 1,
            persisted=not operation.hurry,
            user=await self._user_id(operation),
        )

    async def cancel_job(self, operation: Operation) -> None:
        job_id = choose(operation, (*JOB_IDS, None))
        await self._device.jobs.cancel(job_id, package=APP, user=await self._user_id(operation))

    async def force_job(self, operation: Operation) -> None:
        job_id = choose(operation, JOB_IDS)
        await self._device.jobs.force(job_id, package=APP, user=await self._user_id(operation))

    async def set_idle(self, operation: Operation) -> None:
        await self._device.jobs.set_idle(not operation.hurry)

    async def garage_mode(self, operation: Operation) -> None:
        """Any other device just falls idle."""
        if self._is_car:
            self._has_parked = True
            await self._device.car.enter_garage_mode(wait=operation.variant % 3 == 0)
        else:
            await self._device.jobs.set_idle()

    async def leave_garage(self, operation: Operation) -> None:
        if self._is_car:
            await self._device.car.cancel_garage_mode(wait=not operation.hurry)
        else:
            await self._device.jobs.set_idle(False)

    async def cancel_timers(self) -> None:
        """Once the faults are over: leaves no timer that could change the device in its audit."""
        device = self._device
        if self._has_parked:
            await device.car.wait_for_garage_mode()
            await device.wait_until_idle()
        if self._has_scheduled:
            for user in await device.users.list():
                for job in await device.jobs.list(user=user.id):
                    if 0 < job.delay_s < SOON_S:
                        await device.jobs.cancel(job.id, package=job.package, user=user.id)
            await device.wait_until_idle()
