"""A service whose dump makes some calls to `activity`, and gives the time of each."""

from systemserver.services import SystemService


class Caller(SystemService):
    async def dump(self, args):
        times = []
        for _ in range(int(args[0])):
            began_ns = self.ctx.clock.uptime_ns()
            await self.peers.activity.get_user_states()
            times.append((self.ctx.clock.uptime_ns() - began_ns) / 1e9)
        return " ".join(map(str, times))
