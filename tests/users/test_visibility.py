"""Who is visible on which display, with one visible user (SUSD) or several (MUMD, MUPAND)."""

import copy

import pytest

import systemserver
from support import APP_UID, create_users, patient
from systemserver_services.activity.mediator import Candidate, Mediator, Mode, Placements

pytestmark = [
    pytest.mark.anyio,
    pytest.mark.systemserver(
        config={
            "visibility": "MUMD",
            "displays": [2, 3],
            "max_running_users": 8,
            "communal_profile": True,
        }
    ),
]

KINDS = ("SUSD", "MUMD", "MUPAND")
FOREGROUND, BACKGROUND, BACKGROUND_VISIBLE = 1, 2, 3
VISIBLE, INVISIBLE, ALREADY_VISIBLE, FAILURE = 1, 2, 3, -1
REFUSAL = (systemserver.IllegalStateError, systemserver.UnsupportedOperationError)

OWNER, ADA, BEN = Candidate(0), Candidate(10), Candidate(11)
WORK = Candidate(12, is_profile=True, parent_id=0)
COMMUNAL = Candidate(13, is_profile=True, always_visible=True)

ADA_IN_FRONT = (ADA, FOREGROUND, 0)
ADA_ON_0, ADA_ON_2 = (ADA, BACKGROUND_VISIBLE, 0), (ADA, BACKGROUND_VISIBLE, 2)

# Earlier starts, the start, and its result under each of KINDS. None: that cannot come about.
CELLS = {
    "full foreground": ([], (ADA, FOREGROUND, 0), (1, 1, 1)),
    "full foreground elsewhere": ([], (ADA, FOREGROUND, 2), (-1, -1, -1)),
    "full background": ([], (ADA, BACKGROUND, 0), (2, 2, 2)),
    "full background elsewhere": ([], (ADA, BACKGROUND, 2), (-1, -1, -1)),
    "profile background": ([], (WORK, BACKGROUND, 0), (2, 2, 2)),
    "profile background elsewhere": ([], (WORK, BACKGROUND, 2), (-1, -1, -1)),
    "full on 0": ([], ADA_ON_0, (-1, -1, 1)),
    "full on 0 taken": ([ADA_ON_0], (BEN, BACKGROUND_VISIBLE, 0), (None, None, -1)),
    "full on 0 again": ([ADA_ON_0], ADA_ON_0, (None, None, 3)),
    "current on 0": ([ADA_IN_FRONT], ADA_ON_0, (-1, -1, 3)),
    "full on 2": ([], ADA_ON_2, (-1, 1, 1)),
    "full on 2 again": ([ADA_ON_2], ADA_ON_2, (None, 3, 3)),
    "user 0 on 2": ([ADA_IN_FRONT], (OWNER, BACKGROUND_VISIBLE, 2), (-1, -1, -1)),
    "current on 2": ([ADA_IN_FRONT], ADA_ON_2, (-1, -1, -1)),
    "full on 2 taken": ([ADA_ON_2], (BEN, BACKGROUND_VISIBLE, 2), (None, -1, -1)),
    "full on 3 beside another": ([ADA_ON_2], (BEN, BACKGROUND_VISIBLE, 3), (None, 1, 1)),
    "full on 3 placed on 2": ([ADA_ON_2], (ADA, BACKGROUND_VISIBLE, 3), (None, -1, -1)),
    "full on 2 placed on 0": ([ADA_ON_0], ADA_ON_2, (None, None, -1)),
    "profile foreground": ([], (WORK, FOREGROUND, 0), (-1, -1, -1)),
    "profile foreground elsewhere": ([], (WORK, FOREGROUND, 2), (-1, -1, -1)),
    "profile with its parent": ([], (WORK, BACKGROUND_VISIBLE, 0), (1, 1, 1)),
    "profile without its parent": ([ADA_IN_FRONT], (WORK, BACKGROUND_VISIBLE, 0), (-1, -1, -1)),
    "profile with its parent in the background on 0": (
        [ADA_IN_FRONT, (OWNER, BACKGROUND_VISIBLE, 0)],
        (WORK, BACKGROUND_VISIBLE, 0),
        (None, None, 1),
    ),
    "profile on 2": ([], (WORK, BACKGROUND_VISIBLE, 2), (-1, -1, -1)),
    "always visible on 0": ([ADA_IN_FRONT], (COMMUNAL, BACKGROUND_VISIBLE, 0), (1, 1, 1)),
    "always visible on 2": ([], (COMMUNAL, BACKGROUND_VISIBLE, 2), (-1, -1, -1)),
}


def under(kind):
    return pytest.mark.systemserver(config={"visibility": kind})


def each_kind(*kinds):
    return pytest.mark.parametrize("kind", [pytest.param(k, marks=under(k)) for k in kinds])


def each_cell(can_be_asked=lambda *start: True):
    cells = [
        pytest.param(kind, earlier, start, result, id=f"{kind}-{name}", marks=under(kind))
        for name, (earlier, start, results) in CELLS.items()
        for kind, result in zip(KINDS, results, strict=True)
        if result is not None and can_be_asked(*start)
    ]
    return pytest.mark.parametrize(("kind", "earlier", "start", "result"), cells)


def has_a_public_call(user, mode, display):
    """A profile that is started without a display becomes visible if it can."""
    is_plain = display == 0 and not (user.is_profile and mode == BACKGROUND)
    return mode == BACKGROUND_VISIBLE or is_plain


async def ask(device, user, mode, display):
    if mode == FOREGROUND:
        await device.activity.switch_user(user.user_id)
    else:
        on = display if mode == BACKGROUND_VISIBLE else None
        await device.activity.start_user(user.user_id, display=on)
    await device.wait_until_idle()


class Watcher(systemserver.VisibilityListener):
    def __init__(self):
        self.changes, self.displays = [], []

    async def on_user_visibility_changed(self, user_id, visible):
        self.changes.append((user_id, visible))

    async def on_displays_changed(self, user_by_display):
        self.displays.append(user_by_display)


@each_cell()
def test_the_mediators_table(kind, earlier, start, result):
    placements = Placements()
    mediator = Mediator(kind, placements)
    for user, mode, display in earlier:
        assert mediator.assign(user, Mode(mode), display) == VISIBLE
    before = copy.deepcopy(placements)

    user, mode, display = start
    assert mediator.assign(user, Mode(mode), display) == result

    if result == VISIBLE:
        assert mediator.is_visible_on(user.user_id, display)
        current = user.user_id if mode == FOREGROUND else before.current_user_id
        assert placements.current_user_id == current
    else:
        assert placements == before


@each_cell(has_a_public_call)
async def test_the_table_on_a_device(sim_device, kind, earlier, start, result):
    await create_users(sim_device, 2)
    await sim_device.users.create_profile("Work")
    if start[0] is COMMUNAL:
        await sim_device.users.create_profile("All", type="android.os.usertype.profile.COMMUNAL")
    for each in earlier:
        await ask(sim_device, *each)
    visible = await sim_device.displays.visible_users()
    started = set(await sim_device.activity.user_states())
    (user_id, *_), mode, display = start

    if result == FAILURE:
        with pytest.raises(systemserver.IllegalArgumentError if mode == FOREGROUND else REFUSAL):
            await ask(sim_device, *start)
    else:
        await ask(sim_device, *start)
        started.add(user_id)
    if result == VISIBLE:
        visible = {user_id: 0} if mode == FOREGROUND else visible | {user_id: display}

    assert await sim_device.displays.visible_users() == visible
    assert set(await sim_device.activity.user_states()) == started


@each_kind(*KINDS)
async def test_the_current_user_has_every_free_display_and_in_susd_is_visible_there(
    sim_device, kind
):
    displays = sim_device.displays
    assert await displays.visible_users() == {0: 0}
    assert await displays.users() == {0: 0, 2: 0, 3: 0}

    await create_users(sim_device, 1)
    await sim_device.activity.switch_user(10)

    assert await displays.users() == {0: 10, 2: 10, 3: 10}
    assert await displays.is_visible(10, display=0)
    assert await displays.is_visible(10, display=2) == (kind == "SUSD")
    assert not await displays.is_visible(0)


@each_kind(*KINDS)
async def test_a_started_profile_is_visible_while_its_parent_is(sim_device, kind):
    work, ada = await sim_device.users.create_profile("Work"), await sim_device.users.create("Ada")
    assert not await sim_device.displays.is_visible(work.id)
    await sim_device.activity.start_user(work.id)
    assert await sim_device.displays.visible_users() == {0: 0, work.id: 0}

    await sim_device.activity.switch_user(ada.id)
    assert await sim_device.displays.visible_users() == {ada.id: 0}
    await sim_device.activity.switch_user(0)
    assert await sim_device.displays.visible_users() == {0: 0, work.id: 0}
    await sim_device.activity.stop_user(work.id)
    assert await sim_device.displays.visible_users() == {0: 0}


async def test_a_profile_that_is_started_behind_another_user_is_invisible(sim_device):
    work, ada = await sim_device.users.create_profile("Work"), await sim_device.users.create("Ada")
    await sim_device.activity.switch_user(ada.id)
    await sim_device.activity.start_user(work.id)
    assert await sim_device.displays.visible_users() == {ada.id: 0}


async def test_the_communal_profile_stays_visible_through_a_switch(sim_device):
    await sim_device.users.create_profile("All", type="android.os.usertype.profile.COMMUNAL")
    await sim_device.activity.start_user(10)
    await sim_device.activity.switch_user((await sim_device.users.create("Ada")).id)
    assert await sim_device.displays.visible_users() == {10: 0, 11: 0}


async def test_a_passenger_stays_through_a_switch_and_gives_up_its_display_in_front(sim_device):
    await create_users(sim_device, 2)
    await sim_device.activity.start_user(10)
    await sim_device.activity.start_user(10, display=2)
    await sim_device.activity.switch_user(11)
    assert await sim_device.displays.users() == {0: 11, 2: 10, 3: 11}

    await sim_device.activity.switch_user(10)
    await sim_device.activity.start_user(11, display=2)
    assert await sim_device.displays.visible_users() == {10: 0, 11: 2}


async def test_a_display_that_does_not_exist_is_refused(sim_device):
    await create_users(sim_device, 1)
    for display in (1, -1):
        with pytest.raises(systemserver.IllegalArgumentError):
            await sim_device.activity.start_user(10, display=display)
        with pytest.raises(systemserver.IllegalArgumentError):
            await sim_device.displays.assign_extra(0, display)
    assert await sim_device.activity.user_state(10) is None


@each_kind("MUMD", "MUPAND")
async def test_an_extra_display_is_given_and_taken_back(sim_device, kind):
    displays = sim_device.displays
    await create_users(sim_device, 1)
    await sim_device.activity.start_user(10, display=2)

    await displays.assign_extra(10, 3)
    assert await displays.users() == {0: 0, 2: 10, 3: 10}
    assert await displays.visible_users() == {0: 0, 10: 2}
    assert await displays.is_visible(10, display=3)
    for user_id, display in [(0, 3), (10, 2)]:
        with pytest.raises(systemserver.IllegalStateError):
            await displays.unassign_extra(user_id, display)

    await displays.unassign_extra(10, 3)
    assert not await displays.is_visible(10, display=3)
    await displays.assign_extra(0, 3)
    assert await displays.is_visible(0, display=3)


@pytest.mark.parametrize(
    ("user_id", "display"),
    [(10, 0), (0, 2), (10, 2), (11, 3), (12, 3), (42, 3)],
    ids=["display 0", "another's", "its own", "invisible", "profile", "unknown"],
)
async def test_an_extra_display_is_refused(sim_device, user_id, display):
    await create_users(sim_device, 2)
    await sim_device.users.create_profile("Work")
    await sim_device.activity.start_user(10, display=2)
    await sim_device.activity.start_user(11)
    await sim_device.activity.start_user(12)
    with pytest.raises(systemserver.IllegalStateError):
        await sim_device.displays.assign_extra(user_id, display)
    assert await sim_device.displays.users() == {0: 0, 2: 10, 3: 0}


@under("SUSD")
async def test_susd_has_no_extra_displays(sim_device):
    with pytest.raises(REFUSAL):
        await sim_device.displays.assign_extra(0, 2)


async def test_a_user_that_leaves_the_front_loses_its_extra_display(sim_device):
    await create_users(sim_device, 1)
    await sim_device.displays.assign_extra(0, 3)
    await sim_device.activity.switch_user(10)
    assert await sim_device.displays.users() == {0: 10, 2: 10, 3: 10}
    assert not await sim_device.displays.is_visible(0)


@pytest.mark.parametrize("ending", ["stop", "removal", "reboot"])
async def test_stopping_frees_all_of_a_users_displays(sim_device, ending):
    await create_users(sim_device, 2)
    await sim_device.activity.start_user(10, display=2)
    await sim_device.displays.assign_extra(10, 3)

    if ending == "stop":
        await sim_device.activity.stop_user(10)
    elif ending == "removal":
        await sim_device.users.remove(10)
    else:
        await sim_device.reboot()

    assert await sim_device.displays.users() == {0: 0, 2: 0, 3: 0}
    await sim_device.activity.start_user(11, display=2)
    assert await sim_device.displays.visible_users() == {0: 0, 11: 2}


async def test_listeners_hear_of_losses_before_gains(sim_device):
    await create_users(sim_device, 1)
    await sim_device.users.create_profile("Work")
    await sim_device.activity.start_user(11)

    watcher = Watcher()
    async with sim_device.displays.listen(watcher):
        await ask(sim_device, *ADA_IN_FRONT)
        await ask(sim_device, OWNER, FOREGROUND, 0)
    await ask(sim_device, *ADA_IN_FRONT)

    away, back = [(0, False), (11, False), (10, True)], [(10, False), (0, True), (11, True)]
    assert watcher.changes == away + back
    assert [displays[0] for displays in watcher.displays] == [0, 10, 0]


@patient
async def test_placements_and_listeners_outlast_a_kill_of_activity(device):
    await create_users(device, 2)
    watcher = Watcher()
    async with device.displays.listen(watcher):
        await device.activity.start_user(10, display=2)
        await device.displays.assign_extra(10, 3)
        await device.wait_until_idle()

        await device.kill("activity")

        assert await device.displays.users() == {0: 0, 2: 10, 3: 10}
        await device.wait_until_idle()
        await device.activity.switch_user(11)
        await device.activity.stop_user(10)
        await device.wait_until_idle()
    assert watcher.changes == [(10, True), (0, False), (11, True), (10, False)]
    assert watcher.displays[-1] == (await device.screen.window()).displays == {0: 11, 2: 11, 3: 11}


@pytest.mark.systemserver(profile="automotive")
async def test_window_shows_each_displays_user_also_after_it_is_killed(sim_device):
    async def shown():
        await sim_device.wait_until_idle()
        return (await sim_device.screen.window()).displays

    assert await shown() == {0: 10, 2: 10, 3: 10}
    passenger = await sim_device.users.create("Passenger")
    await sim_device.activity.start_user(passenger.id, display=3)
    assert await shown() == {0: 10, 2: 10, 3: 11}
    await sim_device.kill("window")
    assert await shown() == {0: 10, 2: 10, 3: 11}
    await sim_device.activity.stop_user(passenger.id)
    assert await shown() == {0: 10, 2: 10, 3: 10}


async def test_an_app_sees_no_displays_and_the_shell_assigns_none(sim_device):
    with pytest.raises(systemserver.SecurityError):
        await sim_device.as_uid(APP_UID).displays.users()
    with pytest.raises(systemserver.SecurityError):
        await sim_device.as_uid(2000).displays.assign_extra(0, 2)
