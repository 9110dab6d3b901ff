"""A running `sagitta serve` on a free port of the loopback interface."""

import contextlib
import http.client
import json
import re
import subprocess
import time

ALWAYS = {"start": "1970-01-01T00:00:00Z", "end": "2100-01-01T00:00:00Z"}


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result


class Served:
    def __init__(self, build, folder, *arguments):
        self.log = folder / "log"
        command = [build / "sagitta", "serve", "--http-port", "0", "--data", folder / "data"]
        with self.log.open("w") as log:
            self.process = subprocess.Popen([*command, *map(str, arguments)], stderr=log)
        self.port = int(wait_for(self._announcement)[1])

    def _announcement(self):
        assert self.process.poll() is None, self.log.read_text()
        return re.search(r"serving at http://127\.0\.0\.1:(\d+)\n", self.log.read_text())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait(timeout=60)

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)

    def request(self, route, body, method="POST"):
        connection = self.connect()
        connection.request(method, route, body if isinstance(body, bytes) else json.dumps(body))
        response = connection.getresponse()
        response.content = response.read()
        connection.close()
        return response

    def post(self, route, body=ALWAYS):
        response = self.request(route, body)
        assert response.status == 200, response.content
        return json.loads(response.content)

    def logbook(self):
        return [entry["kind"] for entry in self.post("/logbook/list")]

    def wait_for_the_end(self):
        wait_for(lambda: self.logbook()[-1] == "signal ended")


@contextlib.contextmanager
def serving_all_of(build, folder, scenario, *options):
    """An instrument that has measured the whole scenario."""
    (folder / "grid.json").write_text(json.dumps(scenario))
    source = ["--source", folder / "grid.json", "--speed", "max"]
    with Served(build, folder, *source, *options) as instrument:
        instrument.wait_for_the_end()
        yield instrument
