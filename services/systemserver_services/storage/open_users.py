"""Whose CE storage is open. The journal has who, but never the keys themselves."""

from systemserver_services.api import Context
from systemserver_services.storage.keys import Keyring


class OpenUsers:
    def __init__(self, ctx: Context, keys: Keyring) -> None:
        self._ctx = ctx
        self._keys = keys
        self._journal = ctx.journal("unlocked", dict[int, bool])
        were_open = self._journal.load() or {}
        for user_id in were_open:
            if user_id in keys.files:
                keys.unlock_if_possible(user_id)
        # Those that only a credential can open again.
        self.lost = [user_id for user_id in were_open if user_id not in keys.ce_keys]
        # Those whose key `activity` has asked for, and so counts on.
        self.claimed = {user_id for user_id, is_claimed in were_open.items() if is_claimed}
        self.record()

    def claim(self, user_id: int) -> bool:
        """Opens the user's storage unless that takes a credential, and says whether it is open."""
        self._keys.unlock_if_possible(user_id)
        if user_id in self._keys.ce_keys and user_id not in self.claimed:
            self.claimed.add(user_id)
            self.record()
        return user_id in self._keys.ce_keys

    def release(self, user_id: int) -> None:
        """The user has stopped. Its key may stay, under delayed locking."""
        self.claimed.discard(user_id)
        self.record()

    def close(self, user_id: int) -> None:
        self._keys.lock(user_id)
        self.record()

    def close_the_unclaimed(self, user_id: int) -> None:
        """A user that gets a credential while it is not running must need it at its start."""
        for each in list(self._keys.ce_keys):
            is_covered = user_id in (each, self._keys.unified_parent(each))
            if is_covered and each not in self.claimed and self._keys.is_secure(each):
                self.close(each)

    def record(self) -> None:
        unlocked = sorted(self._keys.ce_keys)
        self.claimed.intersection_update(unlocked)
        self._journal.save({user_id: user_id in self.claimed for user_id in unlocked})
        secure = sorted(filter(self._keys.is_secure, self._keys.files))
        self._ctx.trace.emit("ce_keys", unlocked=unlocked, secure=secure)
