"""Each file of a data folder is emptied, cut and garbled."""

import json
import shutil
import subprocess

import pytest

from support.served import ADMIN, ALWAYS, serving, serving_all_of, wait_for

DIP = {"at_s": 1, "duration_s": 0.1, "voltage": {"percent": 60}, "inputs": [2]}
LATER = {"start": "2026-02-01"}


@pytest.fixture(scope="module")
def used(build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("used")
    with serving_all_of(build, folder, {"duration_s": 11, "events": [DIP]}) as served:
        served.configure({"mms password": "station bus", "location": "Yard 7"})
    return folder / "data"


@pytest.fixture
def data(used, tmp_path):
    return shutil.copytree(used, tmp_path / "data")


def changed_byte(content):
    """The first byte from the middle on that is not padding becomes its neighbour in ASCII."""
    filled = [at for at in range(min(len(content), 1 << 20)) if content[at] not in b"\0\n"]
    at = filled[len(filled) // 2] if filled else len(content) // 2
    return content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]


HARM = {
    "emptied": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "garbled": changed_byte,
}
# What the alarm says of each, and what it gives as the way back.
FILES = {
    "sagitta.sqlite": ("the store was damaged", "sagitta restore"),
    "mark": ("the file mark", "written anew"),
    "backlog": ("the file backlog", "made anew"),
    "reserve": ("the file reserve", "made anew"),
    "private/accounts.json": ("accounts.json", "sagitta user set admin"),
    "private/counters": ("private/counters", "they go on from"),
    "private/identity.pem": ("identity.pem", "new certificate"),
    "private/sealing.key": ("sealing.key", "upload the passwords"),
    "private/settings.json": ("settings.json", "config/reload"),
    "private/settings-copy.json": ("settings-copy.json", "no setting is lost"),
    "rec/*.pqd": ("rec/", "written again"),
    "samples/*.flac": ("samples/", "a gap"),
    "samples/*.states": ("samples/", "a gap"),
}


def alarm_of(served):
    try:
        return json.loads(served.request("/health").content).get("error", "")
    except OSError:  # It starts again for a rescue
        return ""


def test_the_list_has_every_file(used):
    listed = {file for pattern in FILES for file in used.glob(pattern)}
    assert {file for file in used.rglob("*") if file.is_file()} <= listed


@pytest.mark.parametrize("harm", HARM)
@pytest.mark.parametrize("pattern", FILES)
def test_damage_raises_the_alarm_and_names_the_way_back(build, data, tmp_path, pattern, harm):
    [file] = data.glob(pattern)
    file.write_bytes(HARM[harm](file.read_bytes()))
    with serving(build, tmp_path, LATER, {}) as served:
        wait_for(lambda: all(words in alarm_of(served) for words in FILES[pattern]), seconds=20)
        wait_for(lambda: served.request("/data/live").status == 200)


def test_a_folder_without_damage_raises_no_alarm(build, data, tmp_path):
    with serving_all_of(build, tmp_path, LATER | {"duration_s": 1}) as served:
        wait_for(lambda: len(served.entries("self-test")) == 2)
        assert served.get("/health")["ok"]


def test_a_deleted_store_raises_the_alarm_also_while_the_instrument_runs(build, data, tmp_path):
    (data / "sagitta.sqlite").unlink()
    with serving(build, tmp_path, LATER, {}) as served:
        assert "sagitta.sqlite is gone" in alarm_of(served)
        served.get("/tools/acknowledge", user=ADMIN)
        assert served.get("/health")["ok"]
        (data / "sagitta.sqlite").unlink()
        wait_for(lambda: "sagitta.sqlite is gone" in alarm_of(served))


@pytest.mark.parametrize("harm", HARM)
def test_a_log_that_a_kill_has_left_is_missed(build, data, tmp_path, harm):
    with serving(build, tmp_path, LATER, {}, "--speed", 20) as served:
        short = ALWAYS | {"vars": ["flagged"], "interval": "10s"}
        wait_for(lambda: len(served.post("/data/periodic", short)["flagged"]) > 5)
        served.process.kill()
    log = data / "sagitta.sqlite-wal"
    log.write_bytes(HARM[harm](log.read_bytes()))
    with serving(build, tmp_path, {"start": "2026-03-01"}, {}) as served:
        assert "sagitta restore" in alarm_of(served)


def test_a_damaged_pqdif_file_comes_back_as_it_was(build, data, tmp_path):
    [file] = data.glob("rec/*.pqd")
    before = file.read_bytes()
    file.write_bytes(changed_byte(before))
    with serving(build, tmp_path, LATER, {}) as served:
        wait_for(lambda: alarm_of(served) and file.exists(), seconds=20)
        assert file.read_bytes() == before


def test_damaged_accounts_refuse_a_login_with_the_cause_until_they_are_mended(
    build, data, tmp_path
):
    with serving(build, tmp_path, LATER, {}) as served:
        (data / "private/accounts.json").write_text("")
        status, cause = served.refusal("/users/me", user=ADMIN)
        assert (status, "sagitta user set admin" in cause) == (503, True)
        wait_for(lambda: alarm_of(served))
        mend = [build / "sagitta", "user", "set", "admin", "--data", data]
        subprocess.run(mend, check=True, capture_output=True)
        wait_for(lambda: not alarm_of(served))
