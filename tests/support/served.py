"""A running `sagitta serve` on free ports of the loopback interface."""

import base64
import contextlib
import http.client
import json
import os
import re
import socket
import ssl
import subprocess
import time

ALWAYS = {"start": "1970-01-01T00:00:00Z", "end": "2100-01-01T00:00:00Z"}
ADMIN = ("admin", "first password")
# At full speed, compressing the samples takes three times as long as measuring them.
NO_RECORDING = {"continuous recording": False}
ROUTINE = ("certificate made", "login", "self-test", "user changed")


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def basic(user):
    return {"Authorization": "Basic " + base64.b64encode(":".join(user).encode()).decode()}


class Client:
    """The routes of an instrument that `connect()` reaches."""

    user = None

    def request(self, route, body=b"", method="POST", user=None, headers=None, via=None):
        user = user or self.user
        connection = via or self.connect()
        content = body if isinstance(body, bytes) else json.dumps(body)
        connection.request(method, route, content, (basic(user) if user else {}) | (headers or {}))
        response = connection.getresponse()
        response.content = response.read()
        connection.close()
        return response

    def post(self, route, body=ALWAYS, **options):
        response = self.request(route, body, **options)
        assert response.status == 200, response.content
        return json.loads(response.content)

    def get(self, route, **options):
        return self.post(route, b"", method="GET", **options)

    def refusal(self, route, body=b"", **options):
        """Its status and cause."""
        response = self.request(route, body, **options)
        answer = json.loads(response.content)
        assert answer["ok"] is False
        return response.status, answer["error"]

    def configure(self, settings):
        return self.post("/config/upload", settings, user=ADMIN)

    def entries(self, kind):
        return [entry for entry in self.post("/logbook/list") if entry["kind"] == kind]


class Served(Client):
    def __init__(
        self, build, folder, *arguments, password=ADMIN[1], launcher=(), program=None, stdin=None
    ):
        self.log, self.data = folder / "log", folder / "data"
        program = program or [build / "sagitta"]
        command = [*launcher, *program, "serve", "--http-port", "0", "--data", self.data]
        if "--history-days" not in arguments:
            command += ["--history-days", "0"]
        self.command = [*command, *map(str, arguments)]
        self.environment = os.environ | {"SAGITTA_ADMIN_PASSWORD": password}
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                self.command, stdin=stdin, stderr=log, env=self.environment
            )
        self.port, self.secure_port = map(int, wait_for(self._announcement).groups())

    def start_again(self):
        """After the process has ended: on the same ports, and with the same log."""
        command = [*self.command, "--https-port", str(self.secure_port)]
        command[command.index("--http-port") + 1] = str(self.port)
        with self.log.open("a") as log:
            self.process = subprocess.Popen(command, stderr=log, env=self.environment)

    def _announcement(self):
        assert self.process.poll() is None, self.log.read_text()
        return re.search(r"at http://\S+:(\d+)\n.*at https://\S+:(\d+)\n", self.log.read_text())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait(timeout=60)

    def port_of(self, protocol):
        return int(
            wait_for(lambda: re.search(protocol + r" on port (\d+)", self.log.read_text()))[1]
        )

    def connect(self, host="127.0.0.1", **options):
        return http.client.HTTPConnection(host, self.port, timeout=60, **options)

    def connect_securely(self, host="127.0.0.1", certificate=None):
        trusted = certificate or self.get("/certificate/download")["certificate"]
        context = ssl.create_default_context(cadata=trusted)
        return http.client.HTTPSConnection(host, self.secure_port, timeout=60, context=context)

    def logbook(self):
        kinds = [entry["kind"] for entry in self.post("/logbook/list")]
        return [kind for kind in kinds if kind not in ROUTINE]

    def wait_for_the_end(self):
        def has_ended():
            runs = [kind for kind in self.logbook() if kind in ("start", "signal ended")]
            return runs[-1] == "signal ended"

        wait_for(has_ended, seconds=1200)  # Hours of signal are slow under a sanitizer

    def wait_for_start(self, count):
        def has_started():
            assert self.process.poll() is None, self.log.read_text()
            return self.log.read_text().count("serving at http://127") >= count

        wait_for(has_started)


def serving(build, folder, scenario, config, *options):
    (folder / "grid.json").write_text(json.dumps(scenario))
    (folder / "config.json").write_text(json.dumps(config or {}))
    files = ["--source", folder / "grid.json", "--config", folder / "config.json"]
    return Served(build, folder, *files, *options)


@contextlib.contextmanager
def serving_all_of(build, folder, scenario, *options, config=None):
    """An instrument that has measured the whole scenario."""
    with serving(build, folder, scenario, config, "--speed", "max", *options) as instrument:
        instrument.wait_for_the_end()
        yield instrument
