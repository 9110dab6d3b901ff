"""Against Debian's Mosquitto, with its own subscriber."""

import contextlib
import getpass
import json
import os
import queue
import shutil
import signal
import socket
import subprocess
import threading

import pytest
from pytest import approx

from support import released_folder
from support.certificates import self_signed
from support.served import ADMIN, NO_RECORDING, free_port, serving, wait_for

PASSWORD = "broker's secret"
DIP = {"at_s": 1, "duration_s": 0.1, "every_s": 2, "voltage": {"percent": 50}}


class Mosquitto:
    """The instrument's listener wants TLS, a certificate and a password; ours none of them."""

    def __init__(self, build, folder, address="127.0.0.1"):
        self.programs, self.folder = build / "servers/usr", folder
        self.libraries = os.environ | {
            "LD_LIBRARY_PATH": str(next(self.programs.glob("lib/*-linux-*")))
        }
        self.port, self.plain_port = free_port(), free_port()
        self.own, self.client = self_signed(folder, "broker", address), self_signed(folder, "north")
        users = folder / "users"
        make_user = [self.programs / "bin/mosquitto_passwd", "-b", "-c", users, "north", PASSWORD]
        subprocess.run(make_user, check=True)
        (folder / "mosquitto.conf").write_text(
            f"per_listener_settings true\nuser {getpass.getuser()}\n"
            f"persistence true\npersistence_location {folder}/\n"
            f"listener {self.plain_port} 127.0.0.1\nallow_anonymous true\n"
            f"listener {self.port} 127.0.0.1\npassword_file {users}\nrequire_certificate true\n"
            f"cafile {self.client.certificate}\n"
            f"certfile {self.own.certificate}\nkeyfile {self.own.key}\n"
        )

    def settings(self):
        return {
            "url": f"mqtts://127.0.0.1:{self.port}",
            "topic": "grid/north/",
            "username": "north",
            "password": PASSWORD,
            "ca certificate": self.own.certificate.read_text(),
            "client certificate": self.client.certificate.read_text(),
            "client key": self.client.key.read_text(),
        }

    def _answers(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    @contextlib.contextmanager
    def running(self):
        """Gives the queue of a subscriber whose session outlasts the broker's restarts."""
        serve = [self.programs / "sbin/mosquitto", "-c", self.folder / "mosquitto.conf"]
        listen = [
            self.programs / "bin/mosquitto_sub",
            "-h",
            "127.0.0.1",
            "-p",
            str(self.plain_port),
        ]
        listen += ["-c", "-i", "test", "-q", "1", "-t", "grid/#"]
        messages = queue.Queue()
        with contextlib.ExitStack() as stack:
            broker = stack.enter_context(subprocess.Popen(serve, env=self.libraries))
            stack.callback(broker.terminate)
            wait_for(self._answers)
            subscriber = subprocess.Popen(
                [*listen, "-v"], stdout=subprocess.PIPE, text=True, env=self.libraries
            )
            stack.callback(subscriber.wait)
            stack.callback(subscriber.terminate)

            def read():
                with subscriber.stdout as lines:
                    for line in lines:
                        messages.put(line.removeprefix("grid/north/").strip().split(" ", 1))

            threading.Thread(target=read, daemon=True).start()
            ping = [
                listen[0].with_name("mosquitto_pub"),
                *listen[1:5],
                "-t",
                "grid/ping",
                "-m",
                "?",
            ]
            wait_for(
                lambda: (
                    subprocess.run(ping, check=True, env=self.libraries) and not messages.empty()
                )
            )
            yield messages


def next_of(messages, subtopic):
    while (message := messages.get(timeout=90))[0] != subtopic:
        pass
    return message[1] if subtopic == "status" else json.loads(message[1])


def test_values_events_and_presence(build, tmp_path):
    broker = Mosquitto(build, tmp_path)
    grid = {"start": "2026-01-01T00:09:58Z", "events": [DIP | {"at_s": 500, "every_s": 1000}]}
    with broker.running() as messages:
        with serving(build, tmp_path, grid, NO_RECORDING, "--speed", 100) as served:
            served.configure({"mqtt": broker.settings() | {"vars": ["v_AN_avg", "v_BN_min"]}})
            assert next_of(messages, "status") == "online"
            assert next_of(messages, "live")["values"]["v_AN"] == approx(230, rel=1e-3)
            event = next_of(messages, "event")
            assert event.pop("sequence") == 1
            assert [event] == served.post("/data/events/list")
            interval = next_of(messages, "10min")
            assert (interval["end"], interval["flagged"]) == ("2026-01-01T00:20:00Z", True)
            assert interval["values"]["v_AN_avg"] == approx(230, rel=1e-3)
            assert interval["values"]["v_BN_min"] < 210

            shown = served.get("/config/download")["mqtt"]
            assert shown["password"] == shown["client key"] == "***"
            served.configure({"mqtt": shown | {"live s": "off"}})
            moved = shown | {"url": "mqtts://127.0.0.1:1"}
            assert (
                "give it in full"
                in served.refusal("/config/upload", {"mqtt": moved}, user=ADMIN)[1]
            )
            assert [next_of(messages, "status") for _ in range(2)] == ["offline", "online"]
        assert next_of(messages, "status") == "offline"
    for path in [served.log, *served.data.rglob("*")]:
        assert path.is_dir() or PASSWORD.encode() not in path.read_bytes()


def test_nothing_is_lost_while_the_broker_is_away_nor_to_a_kill(build, tmp_path):
    broker = Mosquitto(build, tmp_path)
    with broker.running():
        pass
    with serving(build, tmp_path, {"duration_s": 1}, {}) as served:
        served.configure({"mqtt": broker.settings()})
    with serving(build, tmp_path, {"events": [DIP]}, {}, "--speed", 20) as served:
        wait_for(lambda: served.get("/status")["mqtt"]["queued"] > 45)
        wait_for(lambda: served.get("/status")["mqtt"]["error"])
        served.process.kill()
    with serving(build, tmp_path, {"duration_s": 0.5}, {}) as served:
        stored = [
            event for event in served.post("/data/events/list") if "unfinished" not in event["info"]
        ]
        wait_for(lambda: served.get("/status")["mqtt"]["error"])
        with broker.running() as messages:
            got = [next_of(messages, "event") for _ in stored]
            assert [event.pop("sequence") for event in got] == list(range(1, len(stored) + 1))
            assert got == stored
            wait_for(
                lambda: (
                    served.get("/status")["mqtt"] == {"connected": True, "queued": 0, "error": None}
                )
            )
        assert served.entries("mqtt failed") and served.entries("mqtt connected")


@pytest.mark.parametrize(
    ("address", "change", "words"),
    [
        ("127.0.0.2", {}, "verify failed"),
        ("127.0.0.1", {"ca certificate": None}, "verify failed"),
        ("127.0.0.1", {"password": "guess"}, "not authorised"),
    ],
)
def test_a_broker_that_is_not_trusted_or_refuses_is_reported(
    build, tmp_path, address, change, words
):
    broker = Mosquitto(build, tmp_path, address)
    with broker.running(), serving(build, tmp_path, {}, {}) as served:
        served.configure({"mqtt": broker.settings() | change})
        assert words in wait_for(lambda: served.get("/status")["mqtt"]["error"])
        assert served.get("/health")["ok"]


def test_mistakes_in_the_settings_are_named(build, tmp_path):
    sound = {"url": "mqtt://[::1]:1", "topic": "a"}
    with serving(build, tmp_path, {}, {}) as served:
        assert served.post("/config/check", {"mqtt": sound}, user=ADMIN)["problem"] is None
        for change, words in [
            ({"url": "http://127.0.0.1"}, "mqtts://"),
            ({"url": "mqtt://me@127.0.0.1"}, "nothing else"),
            ({"url": "mqtt://127.0.0.1:70000"}, "nothing else"),
            ({"topic": "a/#"}, "cannot have"),
            ({"topic": None}, '"topic" is missing'),
            ({"vars": ["v_XN_avg"]}, "no variable"),
            ({"password": "x"}, '"username" is missing'),
        ]:
            assert (
                words
                in served.post("/config/check", {"mqtt": sound | change}, user=ADMIN)["problem"]
            )


def test_what_the_released_main_queued_is_sent(build, tmp_path):
    (stored,) = released_folder.unpack(tmp_path)["/data/events/list"]
    broker = Mosquitto(build, tmp_path)
    later = released_folder.moment_at("2026-07-01T00:00:00Z")
    with broker.running() as messages, serving(build, tmp_path, later, None) as served:
        served.configure({"mqtt": broker.settings()})
        event = next_of(messages, "event")
        assert {key: event[key] for key in stored} == stored
        assert next_of(messages, "10min")["start"] == "2026-01-01T00:00:00Z"


def test_a_connection_that_has_vanished_leaves_no_will_after_the_next(build, tmp_path):
    """A stopped process keeps its connection open, as a broken line does for the broker."""
    broker = Mosquitto(build, tmp_path)
    with broker.running() as messages, serving(build, tmp_path, {}, NO_RECORDING) as first:
        first.configure({"mqtt": broker.settings() | {"live s": 0.2}})
        assert next_of(messages, "status") == "online"
        first.process.send_signal(signal.SIGSTOP)
        shutil.copytree(first.data / "private", tmp_path / "again/data/private")
        with serving(build, tmp_path / "again", {}, NO_RECORDING):
            while next_of(messages, "status") != "online":
                pass
            first.process.kill()
            assert [messages.get(timeout=90)[0] for _ in range(10)] == ["live"] * 10
