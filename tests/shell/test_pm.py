import anyio
import pytest

from systemserver import Action

pytestmark = pytest.mark.anyio

OWNER = "Users:\n\tUserInfo{0:Owner:4c13} running\n"


def refusal(message, code):
    return (
        f"Error: android.os.ServiceSpecificException: {message} (code {code})\n"
        "Error: couldn't create User.\n"
    )


async def test_creating_listing_and_removing_users(expect):
    await expect("pm create-user 'Ada L'", "Success: created user id 10\n", uid=2000)
    await expect("pm list users -v", OWNER + "\tUserInfo{10:Ada L:400}\n")
    await expect(
        "cmd user list -v",
        "2 users:\n\n"
        "0: id=0, name=Owner, type=full.SYSTEM, flags=ADMIN|FULL|INITIALIZED|MAIN|PRIMARY|SYSTEM"
        " (running) (current) (visible)\n"
        "1: id=10, name=Ada L, type=full.SECONDARY, flags=FULL\n",
    )
    await expect("pm remove-user -w 10", "Success: removed user\n")
    await expect("pm create-user --guest --for-testing -- -G", "Success: created user id 11\n")
    await expect("cmd user list --all", OWNER + "\tUserInfo{11:-G:8404}\n")
    await expect("pm remove-user 11", "Success: removed user\n")
    await expect("cmd package list users", OWNER)


async def test_a_user_that_is_being_removed_is_listed_only_with_all(device, expect):
    ada = await device.users.create("Ada")
    await device.activity.start_user(ada.id)
    stopping = anyio.Event()

    async def hold(broadcast):
        stopping.set()
        await anyio.sleep_forever()

    async with device.activity.receive([Action.USER_STOPPING], hold):
        await expect("pm remove-user 10", "Success: removed user\n")
        await stopping.wait()
        await expect("cmd user list", OWNER)
        assert (await device.shell("cmd user list -v --all")).stdout.endswith(" (partial)\n")


@pytest.mark.systemserver(config={"max_users": 1})
async def test_limits_and_refusals(expect):
    await expect("pm get-max-users", "Maximum supported users: 1\n")
    await expect("pm get-max-running-users", "Maximum supported running users: 3\n")
    errors = {
        "create-user Ada": refusal("Cannot add user. Maximum user limit is reached.", 6),
        "create-user --user-type x A": refusal("Cannot create user of invalid user type: x", 1),
        "create-user": "Error: no user name specified.\n",
        "create-user --frob A": "Error: unknown option --frob\n",
        "create-user --guest --demo A": "Error: more than one user type was specified"
        " (android.os.usertype.full.GUEST and android.os.usertype.full.DEMO)\n",
        "remove-user": "Error: no user id specified.\n",
        "remove-user 0": "Error: couldn't remove user id 0\n",
        "remove-user --wait 42": "Error: couldn't remove user id 42\n",
    }
    for line, error in errors.items():
        await expect(f"pm {line}", err=error, code=1)
    await expect("pm remove-user -x 10", err="Error: unknown option: -x\n", code=255)
    await expect("cmd user list -x", "Invalid option: -x\n", code=255)


async def test_listing_packages(device, expect):
    await device.users.create("Ada")
    assert "package:android" in (await device.shell("pm list package")).stdout.splitlines()
    await expect("pm list packages -U shell", "package:com.android.shell uid:2000,1002000\n")
    await expect("pm list packages -U --user cur shell", "package:com.android.shell uid:2000\n")
    await expect(
        "pm list packages -s -e -f -i -U --show-versioncode --user 10 shell",
        "package:/system/priv-app/Shell/Shell.apk=com.android.shell"
        " versionCode:35  installer=null uid:1002000\n",
    )
    await expect("pm list packages -3")
    await expect("pm list packages -d")
    await expect("pm list packages -x", "Error: Unknown option: -x\n", code=255)
