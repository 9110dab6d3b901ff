"""Pushing files to real servers, which also fail."""

import functools
import json
import subprocess
from datetime import datetime, timedelta

import pytest

from support.centres import USER, ftp_centre, https_centre, sftp_centre, smtp_centre
from support.certificates import self_signed
from support.served import ADMIN, NO_RECORDING, Served, serving_all_of, wait_for

DIP = {"at_s": 1, "duration_s": 0.1, "voltage": {"percent": 60}}


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    return self_signed(tmp_path_factory.mktemp("pair"), "centre")


@pytest.fixture
def inbox(tmp_path):
    (tmp_path / "inbox").mkdir()
    return tmp_path / "inbox"


@pytest.fixture
def served(build, tmp_path):
    """With one file in rec/."""
    with serving_all_of(build, tmp_path, {"duration_s": 2, "events": [DIP]}) as instrument:
        [instrument.file] = instrument.data.glob("rec/*")
        instrument.content = instrument.file.read_bytes()
        yield instrument


def push_to(served, *centres, **settings):
    named = [{"name": f"centre {number}"} | centre for number, centre in enumerate(centres)]
    served.configure({"push centres": named} | settings)


def first_error(served):
    return wait_for(lambda: [c["error"] for c in served.get("/status")["push"] if c["error"]])[0]


def assert_is_signed(run, file, certificate):
    public = file.parent / "public.pem"
    public.write_bytes(
        subprocess.check_output(["openssl", "x509", "-in", certificate, "-pubkey", "-noout"])
    )
    check = ["openssl", "dgst", "-sha256", "-verify", public, "-signature", f"{file}.sig", file]
    assert subprocess.check_output(check) == b"Verified OK\n"
    assert run("verify", file, "--certificate", certificate).returncode == 0
    file.write_bytes(file.read_bytes() + b"\0")
    forged = run("verify", file, "--certificate", public)
    assert (forged.returncode, "does not match" in forged.stderr) == (1, True)


def test_two_factors_and_a_signature_and_no_secret_in_clear(served, run, pair, inbox, tmp_path):
    client = self_signed(tmp_path, "station", key="rsa:2048")
    second_factor = {
        "client certificate": client.certificate.read_text(),
        "client key": client.key.read_text(),
    }
    with https_centre(inbox, pair, client) as centre:
        push_to(served, centre.settings)
        first_error(served)
        push_to(served, centre.settings | second_factor | {"sign": True})
        wait_for(lambda: served.entries("file deleted"))
    assert not served.file.exists()
    assert centre.requests == [f"/in/{served.file.name}.sig", f"/in/{served.file.name}"]
    assert (inbox / served.file.name).read_bytes() == served.content
    assert_is_signed(run, inbox / served.file.name, client.certificate)

    kept = b"".join(path.read_bytes() for path in served.data.rglob("*") if path.is_file())
    shown = (
        json.dumps([served.get("/config/download"), served.post("/logbook/list")])
        + served.log.read_text()
    )
    for secret in (USER[1], second_factor["client key"].splitlines()[3]):
        assert secret.encode() not in kept + shown.encode()
    assert "sealed" not in shown


@pytest.mark.parametrize(
    "server",
    [ftp_centre, functools.partial(ftp_centre, encrypted=False), sftp_centre, smtp_centre],
    ids=["ftps", "ftp", "sftp", "smtp"],
)
def test_the_other_protocols_deliver_with_the_right_password(
    served, run, pair, inbox, tmp_path, server
):
    with server(inbox, pair) as settings:
        push_to(served, settings | {"password": "wrong"})
        first_error(served)
        push_to(served, settings | {"sign": True})
        wait_for(lambda: served.entries("file deleted"))
    assert sorted(path.name for path in inbox.iterdir()) == [
        served.file.name,
        f"{served.file.name}.sig",
    ]
    assert (inbox / served.file.name).read_bytes() == served.content
    (tmp_path / "own.pem").write_text(served.get("/certificate/download")["certificate"])
    assert_is_signed(run, inbox / served.file.name, tmp_path / "own.pem")


@pytest.mark.parametrize("server", [ftp_centre, sftp_centre, smtp_centre])
def test_they_refuse_a_server_that_is_not_the_known_one(served, pair, inbox, tmp_path, server):
    stranger = {"ca certificate": self_signed(tmp_path, "stranger").certificate.read_text()}
    with server(inbox, pair) as settings:
        push_to(served, settings | stranger | {"host key": "SHA256:" + "A" * 43})
        assert any(word in first_error(served) for word in ("certificate", "fingerprint"))
    assert (list(inbox.iterdir()), served.file.exists()) == ([], True)


@pytest.mark.parametrize("fault", ["unknown issuer", "other host"])
def test_a_wrong_certificate_gets_neither_password_nor_file(served, pair, inbox, tmp_path, fault):
    presented = self_signed(
        tmp_path, "centre", "127.0.0.9" if fault == "other host" else "127.0.0.1"
    )
    trusted = presented if fault == "other host" else pair
    with https_centre(inbox, presented) as centre:
        push_to(served, centre.settings | {"ca certificate": trusted.certificate.read_text()})
        assert "certificate" in first_error(served)
    assert (centre.requests, served.file.exists()) == ([], True)


@pytest.mark.parametrize(
    ("status", "cause"),
    [(500, "status 500"), (202, "status 202"), (307, "not followed"), ("stall", "timed out")],
)
def test_a_file_stays_until_every_centre_has_confirmed_it(served, pair, inbox, status, cause):
    with https_centre(inbox, pair) as failing, https_centre(inbox, pair) as sound:
        failing.status = status
        push_to(served, failing.settings | {"timeout s": 2}, sound.settings)
        assert cause in first_error(served)
        wait_for(lambda: served.entries("push"))
        assert cause in served.entries("push failed")[0]["cause"]
        assert served.refusal("/files/delete", {"path": "rec"}, user=ADMIN)[0] == 409
        assert served.file.exists()

        failing.status = 201
        served.get("/tools/push", user=ADMIN)
        wait_for(lambda: not served.file.exists())
    assert (len(failing.requests), len(sound.requests)) == (2, 1)


def test_a_hidden_password_is_kept_only_for_its_own_url(served, pair, inbox, run, json_file):
    with https_centre(inbox, pair) as centre:
        push_to(served, centre.settings, **{"push times": ["12:00"], "push delete": False})
        [shown] = served.get("/config/download")["push centres"]
        assert shown["password"] == "***"
        moved = {"push centres": [shown | {"url": "https://127.0.0.1:1/in"}]}
        assert "give it in full" in served.refusal("/config/upload", moved, user=ADMIN)[1]
        served.configure({"push centres": [shown | {"times": []}]})
        wait_for(lambda: served.entries("push"))
    assert served.file.exists()
    in_clear = json_file({"push centres": [{"name": "a"} | centre.settings]}, "config.json")
    assert "must not be kept in clear" in run("analyze", json_file({}), "--config", in_clear).stderr


@pytest.mark.plain_build
def test_files_go_at_the_set_time_and_then_every_15_min_across_a_restart(
    build, pair, inbox, json_file, tmp_path
):
    def serving(scenario, speed):
        return Served(build, tmp_path, "--source", json_file(scenario), "--speed", speed)

    def next_attempt(served):
        return wait_for(
            lambda: [c["next_attempt"] for c in served.get("/status")["push"] if c["next_attempt"]]
        )[0]

    with https_centre(inbox, pair) as centre:
        centre.status = 503
        with serving(
            {"start": "2026-07-01T09:50:00Z", "duration_s": 2, "events": [DIP]}, "max"
        ) as first:
            first.wait_for_the_end()
            push_to(first, centre.settings, **{"push times": ["12:00"], "time zone": "Europe/Rome"})
            first.configure(NO_RECORDING)
            assert next_attempt(first) == "2026-07-01T10:00:30Z"
        assert centre.requests == []

        with serving({"start": "2026-07-01T09:59:00Z"}, "max") as second:
            first_error(second)
            centre.status = 201
            retry = datetime.fromisoformat(
                wait_for(lambda: (time := next_attempt(second)) < "2026-07-02" and time)
            )
            assert retry >= datetime.fromisoformat("2026-07-01T10:15:30Z")
            wait_for(lambda: second.entries("file deleted"))
            success = datetime.fromisoformat(second.get("/status")["push"][0]["last_success"])
            assert retry <= success < retry + timedelta(minutes=15)
            # The dip has a file, and so has the interval that spans the restart. At this speed
            # that one may be written too late for the round, so what still waits is sent now.
            wait_for(lambda: "wrote " in second.log.read_text())
            second.post("/tools/push", {}, user=ADMIN)
            wait_for(lambda: len(centre.requests) >= 3)
        refused, *accepted = centre.requests
        assert len(set(accepted)) == len(accepted) and refused in accepted
