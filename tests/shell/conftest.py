import pytest


@pytest.fixture
def expect(device):
    """Runs a line, and checks both streams and the exit code. By default: silent success."""

    async def check(line, out="", err="", code=0, uid=None):
        result = await (device if uid is None else device.as_uid(uid)).shell(line)
        assert (result.stdout, result.stderr, result.exit_code) == (out, err, code), line

    return check


@pytest.fixture
def expect_exception(device):
    """Runs a line, and checks that it ends as an uncaught Java exception does."""

    async def check(line, exception, uid=None):
        result = await (device if uid is None else device.as_uid(uid)).shell(line)
        blank, heading, thrown, frame = result.stderr.splitlines()
        assert (blank, result.exit_code) == ("", 255)
        assert heading == f"Exception occurred while executing '{line.split()[1]}':"
        assert thrown.startswith(f"java.lang.{exception}")
        assert frame.startswith("\tat ")

    return check
