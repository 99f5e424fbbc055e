import pytest

import systemserver
from support import refused

pytestmark = pytest.mark.anyio

LOCKED, KEY_NOT_FOUND, VALUE_CORRUPTED = 2, 7, 8


async def test_each_user_and_uid_has_its_own_keys(device):
    await device.users.create("Ada")
    mine = device.as_uid(10123).keystore
    await mine.generate("k")
    sealed = await mine.encrypt("k", "secret")
    assert b"secret" not in sealed
    assert await mine.decrypt("k", sealed) == b"secret"

    for uid in (1010123, 10124, 1000, 0):
        theirs = device.as_uid(uid).keystore
        assert await theirs.aliases() == []
        with refused(KEY_NOT_FOUND):
            await theirs.decrypt("k", sealed)
        await theirs.generate("k")
        with refused(VALUE_CORRUPTED):
            await theirs.decrypt("k", sealed)
        await theirs.delete("k")

    await device.cut_power()
    assert await mine.aliases() == ["k"]
    assert await mine.decrypt("k", sealed) == b"secret"
    assert not [event for event in (await device.trace()).events() if "secret" in str(event)]


async def test_a_ce_bound_key_is_of_no_use_while_its_user_is_locked(sim_device):
    keys = sim_device.as_uid(10123).keystore
    await keys.generate("de")
    await keys.generate("ce", ce_bound=True)
    alarm, diary = await keys.encrypt("de", b"alarm"), await keys.encrypt("ce", b"diary")
    await sim_device.locks.set_pin(0, "1234")
    await sim_device.reboot()

    assert await keys.aliases() == ["ce", "de"]
    assert await keys.decrypt("de", alarm) == b"alarm"
    with refused(LOCKED):
        await keys.decrypt("ce", diary)
    with refused(LOCKED):
        await keys.encrypt("ce", b"more")
    with refused(LOCKED):
        await keys.generate("ce", ce_bound=True)

    await sim_device.locks.verify(0, "1234")
    assert await keys.decrypt("ce", diary) == b"diary"


async def test_a_replaced_or_deleted_key_opens_nothing(sim_device):
    keys = sim_device.keystore
    await keys.generate("a/../ключ")
    sealed = await keys.encrypt("a/../ключ", b"")
    for changed in (b"", sealed[:-1], sealed + b"x"):
        with refused(VALUE_CORRUPTED):
            await keys.decrypt("a/../ключ", changed)
    await keys.generate("a/../ключ")
    with refused(VALUE_CORRUPTED):
        await keys.decrypt("a/../ключ", sealed)
    await keys.delete("a/../ключ")
    await keys.delete("a/../ключ")
    with refused(KEY_NOT_FOUND):
        await keys.encrypt("a/../ключ", b"")


async def test_bad_requests_are_named(sim_device):
    for alias in ("", "a" * 257):
        with pytest.raises(systemserver.IllegalArgumentError, match="1 to 256 characters"):
            await sim_device.keystore.generate(alias)
    with pytest.raises(systemserver.IllegalArgumentError, match="user 42 does not exist"):
        await sim_device.as_uid(4210123).keystore.generate("k")
