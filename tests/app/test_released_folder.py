"""A data folder of the released main opens whole."""

import pytest
from pytest import approx

from support import released_folder as released
from support.served import Served


@pytest.fixture(scope="module")
def opened(build, tmp_path_factory):
    """The released program's answers, this one's, and the instrument."""
    folder = tmp_path_factory.mktemp("released")
    before = released.unpack(folder)
    (folder / "grid.json").write_text('{"start": "2026-07-01T00:00:00Z", "duration_s": 0.01}')
    with Served(build, folder, "--source", folder / "grid.json", "--speed", "max") as served:
        served.wait_for_the_end()
        yield before, released.answers_of(served), served


def is_within(before, now):
    """Later mains may add members to an answer."""
    if isinstance(before, dict):
        return all(key in now and is_within(value, now[key]) for key, value in before.items())
    if isinstance(before, list):
        return len(before) == len(now) and all(map(is_within, before, now))
    return before == now


@pytest.mark.parametrize(
    "name",
    [
        "/data/periodic",
        "/data/events/list",
        "/config/download",
        "/certificate/download",
        "/files/list",
        "/users/list",
        "dip",
        "samples",
    ],
)
def test_it_answers_as_the_released_program_did(opened, name):
    before, now, _ = opened
    assert before[name] and is_within(before[name], now[name])


def test_it_has_the_extremes(opened):
    """A highest mean is stored only once a whole mean has run, and none had."""
    before, now = (answers["/data/extremes"]["quantities"] for answers in opened[:2])
    assert len(before) > 20
    for code, extremes in before.items():
        assert extremes | {"highest_mean": None} == now[code]


def test_its_results_are_those_of_the_grid(opened):
    _, now, _ = opened
    assert now["/data/periodic"]["v_AN_min"][0] < 230 < now["/data/periodic"]["v_AN_avg"][0] + 0.1
    (dip,) = [event for event in now["/data/events/list"] if event["type"] == "dip"]
    assert dip["magnitude"] == approx(50, abs=0.2)


def test_the_counters_the_logbook_and_the_recording_go_on(opened):
    before, now, _ = opened
    assert now["/data/meter"]["energy"] == before["/data/meter"]["energy"]
    assert any(before["/data/meter"]["energy"].values())
    for number, entry in enumerate(before["/logbook/list"]):
        assert now["/logbook/list"][number].items() >= entry.items()
    assert now["/data/recording"]["stretches"] == before["/data/recording"]["stretches"] != []


def test_accounts_and_secrets_still_work_and_nothing_raises_the_alarm(opened):
    *_, served = opened
    assert served.get("/users/me", user=released.OPERATOR)["role"] == "operator"
    assert served.get("/config/download")["mms password"] == "***"
    assert served.get("/status")["faults"] == []
