"""The console's server, without a browser."""

import http.client
import json
import socket
import subprocess
import sys
import time
from urllib.parse import parse_qs, urlsplit

import pytest
from anyio.from_thread import start_blocking_portal

import systemserver

PATIENCE_S = 30


class Console:
    def __init__(self, url):
        parts = urlsplit(url)
        assert parts.hostname == "127.0.0.1"
        self.port = parts.port
        (self.token,) = parse_qs(parts.query)["token"]

    def request(self, path, body=None, **headers):
        headers = {"Authorization": f"Bearer {self.token}"} | headers
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)
        try:
            sent = {name: value for name, value in headers.items() if value is not None}
            connection.request("GET" if body is None else "POST", path, body, sent)
            response = connection.getresponse()
            response.text = response.read().decode()
            return response
        finally:
            connection.close()

    def state(self, **seen):
        query = "&".join(f"{name}={value}" for name, value in seen.items())
        return json.loads(self.request(f"/api/state?{query}").text)

    def until(self, predicate):
        deadline = time.monotonic() + PATIENCE_S
        state = self.state()
        while not predicate(state):
            assert time.monotonic() < deadline, state["unavailable"]
            state = self.state(version=state["version"], events=state["events"])
        return state

    def act(self, action, **fields):
        """Gives its error."""
        body = json.dumps({"action": action, **fields})
        errand_id = json.loads(self.request("/api/actions", body).text)["id"]

        def ended(state):
            return [each for each in state["errands"] if each["id"] == errand_id and each["done"]]

        return ended(self.until(ended))[0]["error"]


def is_whole(state):
    return not state["unavailable"] and state["systemui"] and state["users"]


@pytest.fixture(scope="module")
def portal():
    with start_blocking_portal() as portal:
        yield portal


@pytest.fixture(scope="module")
def booted(portal):
    with portal.wrap_async_context_manager(systemserver.boot(web=0)) as device:
        yield device


@pytest.fixture
def console(booted):
    return Console(booted.web_url)


ROUTES = [
    ("/", None),
    ("/api/state", None),
    ("/api/actions", '{"action": "AddUser", "name": "Intruder"}'),
    ("/api/refresh", "{}"),
]


@pytest.mark.parametrize(
    ("headers", "reason"),
    [
        ({"Authorization": None}, "token"),
        ({"Authorization": "Bearer wrong"}, "token"),
        ({"Authorization": "Bearer \xe9"}, "token"),
        ({"Host": "console.example"}, "answers only as 127.0.0.1"),
        ({"Origin": "http://console.example"}, "its own page"),
        ({"Origin": "http://127.0.0.1:1"}, "its own page"),
        ({"Origin": "null"}, "its own page"),
    ],
)
def test_a_stranger_is_refused(console, headers, reason):
    errands = console.state()["errands"]
    for path, body in ROUTES:
        response = console.request(path, body, **headers)
        assert response.status == 403
        assert reason in response.text
    assert console.state()["errands"] == errands


def test_the_printed_address_opens_a_page_that_keeps_to_itself(console):
    page = console.request(f"/?token={console.token}", Authorization=None)
    assert page.status == 200
    assert page.getheader("Content-Security-Policy").startswith("default-src 'none'")
    assert page.getheader("Referrer-Policy") == "no-referrer"
    assert console.request("/?token=wrong", Authorization=None).status == 403
    assert console.request("/static/../page.html", Authorization=None).status == 404


@pytest.mark.parametrize(
    ("body", "status", "reason"),
    [
        (b"{", 400, "truncated"),
        (b"[]", 400, "Expected `object`"),
        (b'{"action": "AddUser", "name": "\xff"}', 400, "bad action"),
        (b'{"action": "Explode"}', 400, "Explode"),
        (b'{"action": "Kill"}', 400, "`name`"),
        (b'{"action": "SwitchUser", "user": "10"}', 400, "$.user"),
        (b" " * 20_000, 413, "16384 bytes"),
    ],
    ids=range(7),
)
def test_a_bad_request_is_told_why(console, body, status, reason):
    response = console.request("/api/actions", body)
    assert response.status == status
    assert reason in response.text


def test_watching_an_idle_device_adds_nothing_to_its_trace(console, booted, portal):
    def own_calls():
        return portal.call(booted.trace).events("call", process="client-console")

    assert console.act("AddUser", name="Ada") == ""
    console.until(lambda state: is_whole(state) and len(state["systemui"]["switcher"]) == 2)
    # The request stays open, as a page's does, and is answered only if there is news.
    for _ in range(20):
        before, state = own_calls(), console.state()
        with socket.create_connection(("127.0.0.1", console.port), timeout=0.6) as page:
            page.sendall(
                f"GET /api/state?version={state['version']}&token={console.token} HTTP/1.1\r\n"
                f"Host: 127.0.0.1:{console.port}\r\n\r\n".encode()
            )
            portal.call(booted.wait_until_idle)
            try:
                page.recv(1)
            except TimeoutError:
                if own_calls() == before:
                    break
    else:
        pytest.fail("the console keeps asking")
    assert "GetScreen" in {call["method"] for call in before}
    diagram = json.dumps(state["diagram"])
    assert "CreateUser" in diagram
    assert "GetScreen" not in diagram
    assert "GetUserSwitchability" not in diagram


def test_it_outlives_a_pause_and_a_reboot(console):
    console.until(is_whole)
    assert console.act("Pause", name="user") == ""
    unavailable = {"users": "user is paused", "systemui": "systemui has not answered"}
    state = console.until(lambda state: state["unavailable"] == unavailable)
    assert state["window"]["current_user"] == 0
    assert console.act("Resume", name="user") == ""
    pids = {each["name"]: each["pid"] for each in console.until(is_whole)["processes"]}
    assert console.act("Reboot") == ""
    assert console.act("AddUser", name="Bo") == ""
    state = console.until(lambda s: is_whole(s) and s["systemui"]["switcher"][-1]["name"] == "Bo")
    assert [p["name"] for p in state["processes"] if p["pid"] == pids[p["name"]]] == ["supervisor"]


def test_up_prints_the_address_or_says_that_the_port_is_taken(console, tmp_path):
    def run(*args):
        command = [sys.executable, "-m", "systemserver", *map(str, args), "--dir", tmp_path]
        return subprocess.run(command, capture_output=True, text=True, timeout=100)

    try:
        refused = run("up", "--detach", "--web", console.port)
        assert refused.returncode == 1
        assert f"cannot listen on port {console.port}: Address already in use" in refused.stderr
        second = Console(run("up", "--detach", "--web", 0).stdout.strip())
        assert second.token != console.token
        assert second.until(is_whole)["systemui"]["current_user"] == 0
    finally:
        run("down")
    with pytest.raises(ConnectionRefusedError):
        second.state()
