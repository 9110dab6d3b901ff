"""The steps of an update, with real bundles and without slots. tests/image has the real thing."""

import json
import socket
import sqlite3
import sys
from pathlib import Path

import pytest

from support.bundles import ROOT, Signer, without_signature
from support.served import ADMIN, NO_RECORDING, Served, basic, serving, wait_for

BOARD = "test-board"
STAND_IN = ROOT / "tests/support/rauc_stand_in.py"
DIP = {"events": [{"at_s": 0.3, "duration_s": 0.1, "voltage": {"percent": 50}}]}


@pytest.fixture(scope="module")
def signer(tmp_path_factory):
    return Signer(tmp_path_factory.mktemp("signer"))


@pytest.fixture(scope="module")
def bundle(signer):
    return signer.sign(BOARD, "2.0")


class Card:
    def __init__(self, build, folder, signer, monkeypatch):
        self.build, self.folder = build, folder
        program = folder / "rauc"
        program.write_text(f'#!/bin/sh\nexec {sys.executable} -B {STAND_IN} "$@"\n')
        program.chmod(0o755)
        (folder / "authority.pem").symlink_to(signer.folder / "authority.pem")
        self.set(booted="A", good={"A": True, "B": False}, marks=[])
        monkeypatch.setenv("PATH", str(folder), prepend=":")
        for name in ("SAGITTA_TEST_SLOTS", "SAGITTA_UPDATE_FOLDER", "RUNTIME_DIRECTORY"):
            monkeypatch.setenv(name, str(folder))
        monkeypatch.setenv("SAGITTA_IMAGE_VERSION", "1.0")
        monkeypatch.setenv("SAGITTA_TRIAL_S", "6")

    def slots(self):
        file = self.folder / "slots.json"
        return json.loads(file.read_text()) if file.exists() else {}

    def set(self, **changes):
        (self.folder / "slots.json").write_text(json.dumps(self.slots() | changes))

    def boot(self, scenario=DIP):
        served = serving(self.build, self.folder, scenario, NO_RECORDING)
        wait_for(lambda: state_of(served).get("stage") not in (None, "starting"))
        return served


@pytest.fixture
def card(build, tmp_path, signer, monkeypatch):
    return Card(build, tmp_path, signer, monkeypatch)


def state_of(served):
    try:
        return served.get("/update/status")
    except OSError:  # It is restarting
        return {}


def await_outcome(served, outcome):
    def settled():
        state = state_of(served)
        return state.get("stage") == "idle" and state["last"]["outcome"] == outcome and state

    return wait_for(settled)


def steps_of(served):
    entries = served.post("/logbook/list")
    return [(entry["kind"], entry["operator"]) for entry in entries if "update" in entry["kind"]]


def await_measurement(served):
    wait_for(lambda: served.post("/data/events/list"))


def test_a_healthy_update_is_kept_and_each_step_is_logged(card, bundle):
    with card.boot() as served:
        await_measurement(served)
        assert (card.folder / "slot-good").exists()
        (card.folder / "slot-good").unlink()
        (card.folder / "hold").touch()
        assert served.post("/update/upload", bundle, user=ADMIN) == {"ok": True, "version": "2.0"}
        wait_for(lambda: state_of(served)["percent"] == 40)
        assert state_of(served)["step"] == "Copying image to rootfs.1"
        assert served.refusal("/update/upload", bundle, user=ADMIN)[0] == 409
        (card.folder / "hold").unlink()

        assert await_outcome(served, "succeeded")["slot"] == "B"
        steps = ("received", "installed", "on trial", "kept")
        assert steps_of(served) == [(f"update {step}", "admin") for step in steps]
        assert set(card.slots()["marks"]) == {"mark-good A", "mark-good B"}
        assert (card.folder / "slot-good").exists()
        assert not (card.folder / "bundle.raucb").exists()


def test_an_update_that_does_not_measure_is_never_marked_good(card, bundle):
    with card.boot() as served:
        await_measurement(served)
        (card.folder / "grid.json").write_text(json.dumps({"duration_s": 0.01}))
        served.post("/update/upload", bundle, user=ADMIN)
        state = await_outcome(served, "fell back")
        assert (state["slot"], state["last"]["cause"]) == ("A", "it does not measure")
        assert card.slots()["marks"] == ["mark-good A", "mark-bad B", "mark-good A"]
        assert [kind for kind, _ in steps_of(served)][-2:] == [
            "update unhealthy",
            "update fell back",
        ]


def test_an_instrument_that_did_not_measure_before_can_be_updated(card, bundle):
    with card.boot({"duration_s": 0.01}) as served:
        served.post("/update/upload", bundle, user=ADMIN)
        assert await_outcome(served, "succeeded")["slot"] == "B"


def test_a_bad_bundle_is_refused_with_the_reason(card, signer, bundle, tmp_path):
    cases = [
        (b"", "the request is empty"),
        (b"--boundary\r\nContent-Disposition: form-data" + bundle, "not an update bundle"),
        (bundle[:20], "cut short"),
        (bundle[: len(bundle) // 2], "cut short"),
        (bundle[:-100], "cut short before the end of its signature"),
        (without_signature(bundle), "is not signed"),
        (Signer(tmp_path / "stranger").sign(BOARD, "2.0"), "not signed with the key"),
        (bundle[:-50] + bytes([bundle[-50] ^ 1]) + bundle[-49:], "not signed with the key"),
        (signer.sign("other-board", "2.0"), "for another board"),
    ]
    with card.boot() as served:
        for content, cause in cases:
            status, error = served.refusal("/update/upload", content, user=ADMIN)
            assert (status, cause in error) == (400, True), error
            assert served.entries("update refused")[-1]["cause"] == error
        assert steps_of(served) == [("update refused", "admin")] * len(cases)
        assert not (card.folder / "bundle.raucb").exists()
        assert served.refusal("/update/upload", bundle)[0] == 401


def begin_upload(served, length):
    client = socket.create_connection(("127.0.0.1", served.port), timeout=60)
    header = f"PUT /update/upload HTTP/1.1\r\nAuthorization: {basic(ADMIN)['Authorization']}\r\n"
    client.sendall(f"{header}{length}\r\nExpect: 100-continue\r\n\r\n".encode())
    return client


def test_an_upload_is_streamed_and_may_break_off(card, bundle):
    def resident_mib():
        status = Path(f"/proc/{served.process.pid}/status").read_text()
        return int(status.split("VmRSS:")[1].split()[0]) / 1024

    with card.boot() as served:
        with begin_upload(served, f"Content-Length: {200 << 20}") as client:
            assert client.recv(100).startswith(b"HTTP/1.1 100")
            before = resident_mib()
            client.sendall(bundle[:4].ljust(100 << 20))
            wait_for(lambda: state_of(served)["percent"] == 50)
            assert resident_mib() < before + 10
        wait_for(lambda: state_of(served)["stage"] == "idle")
        assert "broke off after 104857600" in served.entries("update refused")[0]["cause"]

        with begin_upload(served, f"Content-Length: {1 << 40}") as client:
            client.recv(100)
            client.sendall(bundle[:100])
            assert b"limit of 400 MiB" in client.recv(1000)
        with begin_upload(served, "Transfer-Encoding: chunked") as client:
            assert client.recv(100).startswith(b"HTTP/1.1 411")


def test_an_installation_that_fails_or_is_cut_off_leaves_the_old_slot(card, bundle):
    card.set(failure="Failed updating slot rootfs.1: Input/output error")
    with card.boot() as served:
        served.post("/update/upload", bundle, user=ADMIN)
        assert await_outcome(served, "failed")["last"]["cause"].endswith("Input/output error")
        (card.folder / "hold").touch()
        served.post("/update/upload", bundle, user=ADMIN)
        wait_for(lambda: state_of(served)["percent"] == 40)
        served.process.kill()
    (card.folder / "hold").unlink()
    with card.boot() as served:
        state = await_outcome(served, "failed")
        assert (state["slot"], "stopped during" in state["last"]["cause"]) == ("A", True)


@pytest.mark.parametrize("says_it_is_usable", [True, False])
def test_a_fall_back_finds_its_data_after_a_later_version_had_them(card, bundle, says_it_is_usable):
    with card.boot() as served:
        await_measurement(served)
        served.configure({"location": "Yard 7"})
        (card.folder / "grid.json").write_text(json.dumps({"duration_s": 0.01}))
        served.post("/update/upload", bundle, user=ADMIN)
        wait_for(lambda: state_of(served).get("stage") == "on trial")
        events = served.post("/data/events/list")

    # What a later version would do, before it hangs and the loader gives up on it.
    with sqlite3.connect(served.data / "sagitta.sqlite") as store:
        store.executescript("ALTER TABLE events ADD COLUMN verdict; PRAGMA user_version = 99")
        if says_it_is_usable:
            store.execute("INSERT INTO state (name, value) VALUES ('usable from format', '5')")
    store.close()
    for name in ("settings.json", "settings-copy.json"):
        later = {"version": 1, "base": {}, "uploaded": {"a later setting": 1}}
        (served.data / "private" / name).write_text(json.dumps(later))
    card.set(booted="A", good={"A": True, "B": False})

    with card.boot({}) as served:
        assert await_outcome(served, "fell back")["last"]["cause"] == "it did not start and run"
        assert served.post("/data/events/list") == events
        assert served.get("/config/download")["location"] == "Yard 7"
        assert (served.data / "damaged").exists() != says_it_is_usable


def test_off_a_card_there_is_no_update_and_no_setting_of_the_clock(build, tmp_path, bundle):
    with Served(build, tmp_path) as served:
        assert served.get("/update/status") == {"ok": True, "supported": False}
        assert served.refusal("/update/upload", bundle, user=ADMIN)[0] == 409
        status, cause = served.refusal("/tools/time", {"time": "2030-01-01T00:00Z"}, user=ADMIN)
        assert (status, "leaves its computer's alone" in cause) == (400, True)
