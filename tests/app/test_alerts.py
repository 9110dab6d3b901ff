"""Alerts to a real webhook and a real mail server."""

import hashlib
import hmac
import json
import struct
import zlib

import numpy as np
import pytest
from pytest import approx

from support.guide import json_in
from support.served import ADMIN, NO_RECORDING, Served, serving, serving_all_of, wait_for
from support.webhook import mailbox, webhook

START = "2026-07-01T10:00:00Z"


def event(at, percent, lasting=0.1):
    return {"at_s": at, "duration_s": lasting, "voltage": {"percent": percent}}


def grid(seconds, *events):
    return {"start": START, "duration_s": seconds, "events": list(events)}


@pytest.fixture
def hook():
    with webhook() as server:
        yield server


@pytest.fixture
def box():
    with mailbox() as handler:
        yield handler


def queued(served):
    return served.get("/status")["alerts"][0]["queued"]


def test_a_rule_chooses_by_kind_depth_and_duration(build, tmp_path, hook):
    events = [event(1, 60, 0.3), event(3, 85, 0.3), event(5, 50), event(7, 120, 0.3)]
    rule = {"url": hook.url, "events": ["Dip"], "below percent": 70, "lasting s": 0.2}
    config = {"name": "Quay", "alerts": [rule, rule], "page url": "https://quay.example/"}
    with serving_all_of(build, tmp_path, grid(9, *events), config=config) as served:
        wait_for(lambda: hook.received and queued(served) == 0)
        stored = next(e for e in served.post("/data/events/list") if e["type"] == "dip")
    (message,) = hook.messages()
    assert (message["event"], message["sentence"]) == (stored, stored["sentence"])
    assert (message["instrument"], stored["magnitude"]) == ("Quay", approx(60, abs=0.2))
    assert message["link"].startswith(f"https://quay.example/#/event?id={stored['event_id']}")


def test_the_guides_rule_is_signed_and_its_secrets_are_shown_nowhere(build, tmp_path, hook):
    with serving_all_of(build, tmp_path, grid(1)) as served:
        assert served.refusal("/tools/alert", {}, user=ADMIN)[0] == 409
        settings = json_in("alerts", '"secret"')
        served.configure(settings)
        settings["alerts"] = [settings["alerts"][0] | {"url": hook.url, "secret": "s3crét"}]
        served.configure(settings)
        served.post("/tools/alert", {}, user=ADMIN)
        ((headers, body),) = wait_for(lambda: hook.received)
        code = hmac.new("s3crét".encode(), body, hashlib.sha256).hexdigest()
        assert (headers["X-Sagitta-Signature"], json.loads(body)["kind"]) == (
            f"sha256={code}",
            "test",
        )
        assert served.get("/config/download")["alerts"][0]["secret"] == "***"
        assert "t0ken" not in str(served.get("/status"))
        assert "s3cr" not in str(served.post("/logbook/list"))


def test_alerts_wait_through_a_failure_and_a_restart(build, tmp_path, hook):
    hook.status = 503
    config = {"alerts": [{"url": hook.url, "events": "dip"}]}
    with serving_all_of(
        build, tmp_path, grid(4, event(1, 60), event(3, 40)), config=config
    ) as served:
        assert "503" in wait_for(lambda: served.get("/status")["alerts"][0]["error"])
        assert (queued(served), len(wait_for(lambda: served.entries("alert failed")))) == (2, 1)
    with serving_all_of(build, tmp_path, grid(1), config=config) as served:
        wait_for(lambda: served.get("/status")["alerts"][0]["error"])
        hook.status = 200
        wait_for(lambda: queued(served) == 0)
    assert [round(alert["event"]["magnitude"]) for alert in hook.alerts()] == [60, 40]


def test_a_storm_becomes_a_digest_that_loses_nothing(build, tmp_path, hook):
    storm = grid(62, *[event(1 + n, 30 if n == 50 else 70) for n in range(60)])
    config = NO_RECORDING | {"alerts": [{"url": hook.url, "events": ["dip"]}]}
    with serving_all_of(build, tmp_path, storm, config=config):
        wait_for(lambda: len(hook.alerts()) >= 60)
    assert len({alert["id"] for alert in hook.alerts()}) == len(hook.alerts()) == 60
    assert len(hook.messages()) <= 8
    assert any("to 30 %" in message["sentence"] for message in hook.messages())


def test_an_interruption_is_told_while_it_lasts(build, tmp_path, hook):
    config = {"alerts": [{"url": hook.url, "events": ["interruption"]}]}
    with serving(build, tmp_path, grid(60, event(1, 0, 50)), config, "--speed", 10):
        wait_for(lambda: len(hook.alerts()) >= 2)
    assert [alert["event"]["open"] for alert in hook.alerts()] == [True, False]


def test_an_alarm_and_its_end_are_told(build, tmp_path, hook):
    with Served(build, tmp_path) as served:
        served.configure({"alerts": [{"url": hook.url, "events": ["alarm"]}]})
        served.configure({"modbus port": hook.server_port})
        wait_for(hook.alerts)
        served.configure({"modbus port": "off"})
        wait_for(lambda: len(hook.alerts()) == 2)
    assert [(a["kind"], "Modbus" in a["sentence"]) for a in hook.alerts()] == [
        ("alarm", True),
        ("alarm over", True),
    ]


def pixels_of(png):
    chunks, at = {}, 8
    while at < len(png):
        (size,) = struct.unpack_from(">I", png, at)
        body = png[at + 4 : at + 8 + size]
        assert struct.unpack_from(">I", png, at + 8 + size) == (zlib.crc32(body),)
        chunks[body[:4]] = body[4:]
        at += 12 + size
    _, height = struct.unpack_from(">II", chunks[b"IHDR"])
    return np.frombuffer(zlib.decompress(chunks[b"IDAT"]), np.uint8).reshape(height, -1)[:, 1:]


def test_mail_has_the_dips_picture_and_a_name_stays_text(build, tmp_path, box):
    name = "Süd =?x?= <b>\r\nBcc: thief@example.invalid"
    config = {"name": name, "alerts": [box.rule | {"events": ["dip"]}]}
    with serving_all_of(build, tmp_path, grid(2, event(1, 50, 0.2)), config=config):
        (mail,) = wait_for(lambda: box.mails)
    assert mail["Bcc"] is None and mail["Subject"].startswith("Süd =?x?= <b>??Bcc: thief")
    text = mail.get_body(["plain"]).get_content()
    assert "to 50 %" in text and "Magnitude: 50.0" in text and "/#/event?id=" in text
    (picture,) = mail.iter_attachments()
    first_phase = pixels_of(picture.get_content()) == 2

    def height(columns):
        return np.ptp(np.nonzero(first_phase[:, columns])[0])

    assert height(slice(300, 450)) / height(slice(0, 100)) == approx(0.5, abs=0.03)


def test_the_weekly_report_comes_on_monday_in_the_zone(build, tmp_path, box):
    sunday = {"start": "2026-07-05T21:59:00Z", "duration_s": 130}
    rule = box.rule | {"events": [], "weekly report": True}
    config = NO_RECORDING | {"time zone": "Europe/Rome", "alerts": [rule]}
    with serving(build, tmp_path, sunday, config, "--speed", 20):
        (mail,) = wait_for(lambda: box.mails)
    (report,) = mail.iter_attachments()
    assert "from 2026-06-29 00:00:00 +02:00 to 2026-07-06 00:00:00" in report.get_content()
    assert "EN 50160: incomplete" in mail.get_body(["plain"]).get_content()


def test_mistakes_in_a_rule_are_named(build, tmp_path, box):
    mistakes = {
        "must begin with": {"url": "file:///etc/passwd"},
        "credentials": {"url": "https://user:hunter2@127.0.0.1/"},
        "interruption": {"url": "https://127.0.0.1/", "events": ["sag"]},
        "one plain address": box.rule | {"mail to": "a@example.invalid>\r\nDATA"},
        '"mail to" is missing': box.rule | {"mail to": []},
        "take smtp": {"url": "https://127.0.0.1/", "weekly report": True},
    }
    with serving_all_of(build, tmp_path, grid(1)) as served:
        for words, rule in mistakes.items():
            _, cause = served.refusal("/config/upload", {"alerts": [rule]}, user=ADMIN)
            assert words in cause and "hunter2" not in cause
