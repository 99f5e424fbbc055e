"""A service of your own. It greets users who are unlocked, and counts the greetings."""

from greeter_pb2 import Greeting, GreetRequest
from greeter_rpc import GreeterServicer

from systemserver.services import IllegalStateError, SystemService, User


class GreeterService(SystemService, GreeterServicer):
    async def on_start(self) -> None:
        self.counts = self.user_store("greetings", int)

    async def on_user_unlocked(self, user: User) -> None:
        self.ctx.log.info(f"Ready to greet user {user.id}")

    async def greet(self, request: GreetRequest) -> Greeting:
        user = await self.users.require_for_caller(request.user_id)
        if not self.users.is_unlocked(user):
            raise IllegalStateError(f"user {user.id} is not unlocked")
        count = self.counts.get(user) + 1
        self.counts.save(user, count)
        return Greeting(text=f"{self.options.get('word', 'Hello')}, {user.name}!", count=count)

    async def dump(self, args) -> str:
        return "".join(f"user {user.id}: {self.counts.get(user)}\n" for user in self.users)
