from dataclasses import astuple

import pytest

import systemserver
from policy.helpers import as_app
from systemserver.scenarios.sample_admin import ADMIN_PACKAGE

pytestmark = pytest.mark.anyio

PROVIDERS = """\
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.example.pim">
  <application>
    <provider android:name=".Contacts" android:authorities="com.android.contacts"
        android:exported="true" />
    <provider android:name=".Calendar" android:authorities="com.android.calendar"
        android:exported="true" />
  </application>
</manifest>
"""


@pytest.mark.parametrize("what", ["contacts", "calendar"])
async def test_a_switch_lets_the_parent_query_a_provider_and_no_more(phone, work, what):
    await phone.packages.install(PROVIDERS)
    assert astuple(await phone.policy.sharing(user=work.id)) == (True, False, True)
    uri, personal = f"content://{work.id}@com.android.{what}", await as_app(phone, ADMIN_PACKAGE, 0)
    await phone.policy.set_sharing(what, False, user=work.id)
    with pytest.raises(systemserver.SecurityError, match=f"does not share its {what}"):
        await personal.content.query(uri)
    await phone.policy.set_sharing(what, True, user=work.id)
    await phone.kill("device_policy")
    assert await personal.content.query(uri) == []
    stranger = phone.as_uid((await phone.users.create("Ada")).id * 100_000 + 10_050)
    at_work = await as_app(phone, ADMIN_PACKAGE, work.id)
    for attempt in (
        lambda: personal.content.delete(uri),
        lambda: stranger.content.query(uri),
        lambda: at_work.content.query(f"content://0@com.android.{what}"),
    ):
        with pytest.raises(systemserver.SecurityError, match="INTERACT_ACROSS_USERS"):
            await attempt()


async def test_a_clip_crosses_a_profile_group_as_far_as_the_owner_allows(phone, work):
    ada = await phone.users.create("Ada")
    await phone.activity.start_user(ada.id)
    at_work = await as_app(phone, ADMIN_PACKAGE, work.id)

    async def clips():
        return [await phone.clipboard.get(user=user_id) for user_id in (0, work.id, ada.id)]

    await at_work.clipboard.set("shared")
    assert await clips() == ["shared", "shared", None]
    await at_work.policy.set_sharing("clipboard", False)
    await at_work.clipboard.set("secret")
    await phone.kill("device_policy")
    assert await clips() == ["shared", "secret", None]
    await phone.clipboard.set("inward")
    await at_work.policy.set_restriction("no_sharing_into_profile")
    await phone.clipboard.clear()
    assert await clips() == [None, "inward", None]
    await phone.users.set_quiet_mode(work.id, True)
    assert await clips() == [None, None, None]


async def test_what_was_copied_at_work_goes_with_the_profile(phone, work):
    await phone.clipboard.set("secret", user=work.id)
    await phone.policy.wipe(user=work.id)
    assert await phone.clipboard.get() is None


async def test_bad_requests_are_refused(phone, work):
    with pytest.raises(systemserver.SecurityError, match="INTERACT_ACROSS_USERS_FULL"):
        await (await as_app(phone, ADMIN_PACKAGE, 0)).clipboard.get(user=work.id)
    with pytest.raises(systemserver.IllegalArgumentError, match="100000 characters"):
        await phone.clipboard.set("x" * 100_001)
    with pytest.raises(systemserver.IllegalArgumentError, match="not contacts, calendar"):
        await phone.policy.set_sharing("photos", True, user=work.id)
    with pytest.raises(systemserver.IllegalArgumentError, match="not a work profile"):
        await phone.policy.sharing()
