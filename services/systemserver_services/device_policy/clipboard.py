"""Each user's clipboard. A clip lasts until the next boot, and is never stored in `/data`."""

from dataclasses import dataclass

from systemserver_protos.clipboard_pb2 import ClipboardUser, PrimaryClip
from systemserver_protos.clipboard_rpc import ClipboardManagerServicer
from systemserver_services.device_policy import rules
from systemserver_services.device_policy.callers import user_of
from systemserver_services.sdk import IllegalArgumentError, SystemService, User, UserState

CLIP_LENGTH_MAX = 100_000
_UNLOCKED = (UserState.RUNNING_UNLOCKING, UserState.RUNNING_UNLOCKED)


@dataclass(frozen=True)
class Clip:
    text: str
    user_id: int
    # Of the user in which it was copied.
    source_serial: int


class Clipboards(ClipboardManagerServicer):
    def __init__(self, service: SystemService) -> None:
        self._users = service.users
        self._peers = service.peers
        self._journal = service.ctx.journal("clips", dict[int, Clip])
        # By serial number.
        self._clips = self._journal.load() or {}

    @property
    def user_ids(self) -> list[int]:
        return sorted(clip.user_id for clip in self._clips.values())

    def forget_the_removed(self) -> None:
        """What was copied out of a wiped profile goes with it."""
        serials = {user.serial for user in self._users}
        kept = {s: clip for s, clip in self._clips.items() if {s, clip.source_serial} <= serials}
        if kept != self._clips:
            self._clips = kept
            self._journal.save(kept)

    async def set_primary_clip(self, request: PrimaryClip) -> None:
        if len(request.text) > CLIP_LENGTH_MAX:
            raise IllegalArgumentError(f"a clip holds {CLIP_LENGTH_MAX} characters at most")
        source = await user_of(self._users, request)
        reached = [source, *await self._others_reached_from(source)]
        self._users.ensure_exists(source)
        for user in filter(self._users.exists, reached):
            if request.HasField("text"):
                self._clips[user.serial] = Clip(request.text, user.id, source.serial)
            else:
                self._clips.pop(user.serial, None)
        self._journal.save(self._clips)

    async def get_primary_clip(self, request: ClipboardUser) -> PrimaryClip:
        user = await user_of(self._users, request)
        started = (await self._peers.activity.get_user_states()).users
        is_unlocked = any(each.user_id == user.id and each.state in _UNLOCKED for each in started)
        clip = self._clips.get(user.serial)
        return PrimaryClip(user_id=user.id, text=clip.text if clip and is_unlocked else None)

    async def _others_reached_from(self, source: User) -> list[User]:
        if rules.NO_COPYING_OUT in await self._restrictions(source.id):
            return []
        group = (await self._peers.user.get_profiles(user_id=source.id)).users
        return [
            await self._users.require(each.id)
            for each in group
            if each.id != source.id and rules.NO_SHARING_IN not in await self._restrictions(each.id)
        ]

    async def _restrictions(self, user_id: int) -> set[str]:
        return rules.in_force(await self._peers.restrictions.get_user_restrictions(user_id=user_id))
