import anyio

from systemserver import apps


class Work(apps.JobService):
    async def on_start_job(self, job):
        await anyio.sleep(job.extras.get("takes_s", 0))
        if "then" in job.extras:
            await self.context.jobs.schedule(f"{self.context.package}/.Work", job.extras["then"])

    async def on_stop_job(self, job, reason):
        await anyio.sleep(job.extras.get("stops_in_s", 0))
