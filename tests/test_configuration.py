import anyio
import pytest

import systemserver
from systemserver.configuration import load_config, parse_setting


@pytest.mark.parametrize(
    ("setting", "complaint"),
    [
        ("max_users={}", "bad value for config key 'max_users'"),
        ("timeout={}", "unknown config key 'timeout'"),
        ("user_switch=1", "did you mean 'timeouts.user_switch'"),
        ("max_users=" + "[" * 5000, "bad value for config key 'max_users'"),
    ],
    ids=["a table for a number", "an unknown table", "without its table", "nested without end"],
)
def test_a_bad_setting_is_refused(setting, complaint):
    with pytest.raises(systemserver.ConfigError, match=complaint):
        load_config("phone", dict([parse_setting(setting)]))


def test_a_known_table_may_be_empty():
    assert load_config("phone", {"timeouts": {}, "cluster": {}}) == load_config("phone")


def test_boot_takes_one_fault_rule_as_simulate_does():
    async def boot():
        async with systemserver.boot(faults="kill to=windwo"):
            pass

    with pytest.raises(systemserver.IllegalArgumentError, match="did you mean 'window'"):
        anyio.run(boot)
