"""The live console, in a browser."""

import pytest
from anyio.from_thread import start_blocking_portal
from playwright.sync_api import expect

import systemserver

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def profile():
    return "phone"


@pytest.fixture
def portal():
    with start_blocking_portal() as portal:
        yield portal


@pytest.fixture
def served(portal, profile):
    with portal.wrap_async_context_manager(systemserver.boot(web=0, profile=profile)) as device:
        yield device


@pytest.fixture
def console(page, portal, served):
    expect.set_options(timeout=20_000)
    page.goto(served.web_url)
    yield page
    # Otherwise the page would log the loss of its server as an error.
    page.goto("about:blank")
    portal.call(served.wait_until_idle)
    portal.call(served.trace).check()


def region(page, name):
    return page.get_by_role("region", name=name, exact=True)


def press(within, *names):
    for name in names:
        within.get_by_role("button", name=name, exact=True).click()


def add_user(screen, name):
    press(screen, "Switch user", "Add user")
    screen.get_by_label("Name").fill(name)
    press(screen, "Add")


def test_a_user_is_added_switched_to_and_unlocked(console):
    screen = region(console, "Device")
    add_user(screen, MARKUP)
    console.get_by_label("Fault rule", exact=True).fill("hold to=window method=SetCurrentUser")
    press(region(console, "Fault rules"), "Add")
    expect(console.get_by_role("button", name="Remove rule 1")).to_be_visible()
    press(screen, MARKUP)
    expect(screen).to_contain_text(f"Switching to {MARKUP}…")
    press(console, "Remove rule 1")
    expect(screen.get_by_role("heading", name=MARKUP, exact=True)).to_be_visible()
    expect(region(console, "User states")).to_contain_text(MARKUP)
    expect(region(console, "Live diagram")).to_contain_text("switch")
    expect(console.locator("img")).to_have_count(0)

    press(screen, "Screen lock")
    screen.get_by_label("New PIN or password").fill("2580")
    press(screen, "Save", "Lock now", *"1111", "Enter")
    expect(screen.get_by_role("alert")).to_contain_text("not the credential")
    press(screen, *"2580", "Enter")
    expect(screen.get_by_role("button", name="Lock now")).to_be_visible()


def test_the_work_toggle_a_kill_and_a_bad_rule(console, portal, served):
    screen, processes = region(console, "Device"), region(console, "Processes")
    work_row = region(console, "User states").get_by_role("row", name="Work")
    toggle = screen.get_by_role("switch", name="Work apps")
    press(screen, "Set up Work apps")
    expect(work_row).to_contain_text("RUNNING_UNLOCKED")
    portal.call(served.shell, f"cmd notification post --user 10 tag '{MARKUP}'")
    notification = screen.get_by_role("listitem").filter(has_text=MARKUP)
    expect(notification.get_by_role("img", name="work profile")).to_be_visible()
    toggle.click()
    expect(work_row).to_contain_text("not started")
    expect(toggle).not_to_be_checked()

    press(processes, "Pause systemui")
    expect(screen).to_contain_text("systemui is paused")
    press(processes, "Kill systemui")
    cells = processes.get_by_role("row", name="systemui").get_by_role("cell")
    expect(cells.nth(3)).to_have_text("1")
    expect(cells.nth(2)).to_have_text("running")
    toggle.click()
    expect(work_row).to_contain_text("RUNNING_UNLOCKED")
    expect(screen.get_by_role("img", name="Work badge")).to_be_visible()

    rules = region(console, "Fault rules")
    rules.get_by_role("textbox").fill("kill to=windw")
    press(rules, "Add")
    expect(rules.get_by_role("alert")).to_contain_text("unknown process 'windw'")


@pytest.mark.parametrize("profile", ["automotive"])
def test_a_passenger_takes_a_display(console):
    display = console.get_by_role("group", name="Display 2")
    add_user(region(console, "Device"), "Kid")
    press(display, "Kid")
    expect(display.get_by_role("button", name="Log out")).to_be_visible()
    expect(console.get_by_role("group", name="Display 3")).not_to_contain_text("Kid")
