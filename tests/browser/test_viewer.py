"""An exported trace, as somebody sees it in a browser."""

import anyio
import pytest
from playwright.sync_api import expect

import systemserver
from systemserver.tracing.graph import EventGraph
from systemserver.viewer.assets import SCRIPTS, STYLES, read_asset
from systemserver.viewer.model import build_model
from systemserver.viewer.page import save_page

NAMES = ("<img src=x onerror=alert(1)>", "</script><script>alert(2)</script><!--")


class Slow(systemserver.UserSwitchObserver):
    async def on_user_switching(self, user_id):
        await anyio.sleep(10)


async def ignore(broadcast):
    pass


async def scenario(device):
    for name in NAMES:
        await device.users.create(name)
    async with (
        device.activity.observe_switches(Slow()),
        device.activity.receive([systemserver.Action.USER_STARTED], ignore),
    ):
        await device.activity.switch_user(10)
    await device.wait_until_idle()
    await device.faults.add("kill to=window method=SetCurrentUser")
    await device.activity.switch_user(0)


@pytest.fixture(scope="module")
def trace(in_thread):
    return in_thread(systemserver.simulate, scenario)


@pytest.fixture(scope="module")
def exported(trace, tmp_path_factory):
    path = tmp_path_factory.mktemp("viewer") / "trace.html"
    save_page(trace, path, NAMES[1])
    return path.as_uri()


def rows(page, name):
    return page.get_by_role("listbox", name=name).locator(".tv-row")


def events(page, selector):
    return page.get_by_role("listbox", name="Events").locator(f".tv-row{selector}")


def choose(page, name, label):
    page.get_by_role("combobox", name=name).select_option(label=label)


def titles(locator):
    return locator.evaluate_all("rows => rows.map(row => row.title).filter(Boolean)")


def test_it_opens_on_the_operations_and_explains_the_one_chosen(page, trace, exported):
    page.goto(exported)
    expect(rows(page, "Operations")).to_have_count(len(trace.operations()))
    expect(page.get_by_role("listbox", name="Events")).to_be_hidden()
    switch = rows(page, "Operations").filter(has_text="switch 0 to 10")
    expect(switch).to_contain_text("waiting for observer Slow")
    switch.click()
    expect(events(page, ".tv-gap")).to_contain_text("waiting for observer Slow")
    expect(events(page, ".tv-critical[data-shape=timeout]")).to_be_in_viewport()
    expect(page.get_by_role("region", name="Explanation")).to_contain_text("user_switch expired")
    expect(page.locator(".tv-user", has_text="user 10")).to_contain_text("unlocked")

    page.set_viewport_size({"width": 1280, "height": 4000})
    for shape, call in [
        ("twoway", "activity to window: SetCurrentUser"),
        ("oneway", "activity to client: OnUserSwitching"),
        ("broadcast", "activity to client: PerformReceive"),
    ]:
        expect(events(page, f"[data-shape={shape}][title^='{call}']").first).to_be_visible()
    expect(events(page, ":not(.tv-critical, .tv-gap)")).not_to_have_count(0)
    choose(page, "Show", "critical path")
    expect(events(page, ":not(.tv-critical, .tv-gap)")).to_have_count(0)


def test_filters_narrow_the_operations_and_the_diagram(page, trace, exported):
    page.goto(exported)
    choose(page, "User", "11")
    expect(rows(page, "Operations").locator("b")).to_have_text(["create user 11"])
    page.get_by_role("button", name="Diagram").click()
    choose(page, "Process", "storage")
    shown = titles(rows(page, "Events"))
    assert shown
    assert all("storage" in title and "user_id=11" in title for title in shown)

    choose(page, "User", "all")
    choose(page, "Process", "window")
    choose(page, "Operation", f"{trace.operations('switch')[1].number}. switch 10 to 0")
    expect(events(page, "[data-shape=fault]")).to_contain_text("kill to=window")
    expect(events(page, "[data-shape=death]")).to_contain_text("window died")
    assert all("window" in title for title in titles(rows(page, "Events")))


def test_an_event_shows_its_arguments_as_text_and_leads_to_its_causes(page, exported):
    page.goto(exported)
    expect(page.get_by_role("heading", level=1)).to_contain_text(NAMES[1])
    details = page.get_by_role("region", name="Event")
    for user_id, name in enumerate(NAMES, start=10):
        page.get_by_role("button", name="Operations").click()
        rows(page, "Operations").filter(has_text=f"create user {user_id}").click()
        events(page, "[data-shape=twoway][title*='client to user']").click()
        expect(details.get_by_text(name, exact=True)).to_be_visible()
    assert page.locator("img").count() == 0

    events(page, "[title*='user created']").click()
    cause = details.locator(".tv-cause").first
    cause_id = cause.get_attribute("title").split()[0]
    cause.click()
    expect(details).to_contain_text(f"{cause_id} at ")
    expect(events(page, "[aria-selected=true]")).to_be_in_viewport()


def test_the_keyboard_reaches_the_last_event_though_few_are_drawn(page, trace, exported):
    page.goto(exported)
    page.get_by_role("listbox", name="Operations").focus()
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("region", name="Explanation")).to_contain_text("boot")
    choose(page, "Operation", "all")
    choose(page, "Show", "every event")
    page.keyboard.press("End")
    expect(page.get_by_role("region", name="Event")).to_contain_text(trace.events()[-1]["id"])
    assert rows(page, "Events").count() < 50 < len(trace.events())
    for _ in range(2):
        page.keyboard.press("Escape")
    expect(page.get_by_role("listbox", name="Operations")).to_be_focused()


def test_a_violation_is_marked_and_a_cut_off_trace_says_so(page, trace, tmp_path):
    trace.save(file := tmp_path / "trace.jsonl")
    whole = file.read_text()
    broken = whole.replace('"new":"RUNNING_UNLOCKING"', '"new":"SHUTDOWN"', 1)
    file.write_text(broken[: len(broken) // 2])
    cut_off = systemserver.Trace.load(file)
    save_page(cut_off, tmp_path / "trace.html", "broken")
    page.goto((tmp_path / "trace.html").as_uri())
    expect(page.get_by_text("This trace is not whole")).to_be_visible()
    rule = cut_off.verdict().violations[0].rule
    page.locator(".tv-notice", has_text=rule).get_by_role("button").click()
    expect(events(page, ".tv-violation[aria-selected=true]")).to_contain_text("SHUTDOWN")


def test_a_live_diagram_follows_the_tail_until_it_is_scrolled_up(page, trace):
    def model(start, end):
        return build_model(EventGraph(trace.events()[start:end]))

    page.set_content('<div id="live" style="height: 600px"></div>')
    page.add_style_tag(content="\n".join(map(read_asset, STYLES)))
    page.add_script_tag(content="\n".join(map(read_asset, SCRIPTS)))
    page.evaluate("m => { viewer = TraceViewer.mount(live, m, {live: true}) }", model(0, 0))
    choose(page, "Show", "every event")
    page.evaluate("m => viewer.update(m)", model(100, 300))
    page.evaluate("m => viewer.update(m)", model(150, 350))
    expect(rows(page, "Events").last).to_be_in_viewport()
    expect(rows(page, "Events").last).to_contain_text(f"{trace.events()[349]['time']:.4f}")

    page.get_by_role("listbox", name="Events").evaluate("list => list.scrollBy(0, -1500)")
    page.get_by_role("listbox", name="Events").dispatch_event("scroll")
    before = titles(rows(page, "Events"))
    page.evaluate("m => viewer.update(m)", model(200, 400))
    assert titles(rows(page, "Events")) == before
    expect(page.get_by_role("combobox", name="Show")).to_have_value("all")


def test_any_stretch_or_selection_of_a_trace_has_a_model(trace):
    everything = trace.events()
    for start in range(0, len(everything), 37):
        stretch = everything[start : start + 150]
        model = build_model(EventGraph(stretch), selected=stretch[::2])
        assert model["events"]["id"] == [event["id"] for event in stretch[::2]]
        assert all(cause < index for index, cause in enumerate(model["events"]["cause"]))


def test_clients_that_only_ask_share_a_lane(in_thread):
    async def commands(device):
        for _ in range(3):
            async with device.new_client() as client:
                await client.users.create("Ada")
        async with device.new_client() as client, client.activity.observe_switches(Slow()):
            await device.activity.switch_user(10)

    lanes = build_model(EventGraph(in_thread(systemserver.simulate, commands)))["lanes"]
    assert lanes[:3] == ["client", "client-5", "activity"]
