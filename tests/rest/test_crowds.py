"""Clients that misbehave do not hold up those that do not."""

import contextlib
import json
import threading
import time

import pytest

from support.crowd import LARGE, sent
from support.served import ADMIN, ALWAYS, Served, wait_for

EVENTS = json.dumps(ALWAYS | {"traces": True})


@pytest.fixture(scope="module")
def served(build, tmp_path_factory):
    with Served(build, tmp_path_factory.mktemp("crowds"), "--history-days", 3) as instrument:
        yield instrument


@pytest.mark.parametrize("count", [70, 300])
@pytest.mark.parametrize(
    ("route", "body"),
    [("/data/periodic", LARGE), ("/data/events/list", EVENTS)],
    ids=["table", "events"],
)
def test_clients_that_never_read_do_not_keep_health_waiting(served, count, route, body):
    """Without room made for it, the answer would come only when they time out, after 30 s."""
    with contextlib.ExitStack() as stack:
        for _ in range(count):
            stack.enter_context(sent(served.port, route, body))
        waits = []
        for _ in range(5):
            began = time.monotonic()
            assert served.get("/health")["ok"]
            waits.append(time.monotonic() - began)
        print(f"\nBeside {count} clients, health took at most {max(waits):.2f} s")
        assert max(waits) < 5


def test_wrong_logins_from_one_address_take_turns_with_anothers(served):
    refused = []

    def note_refusal(connection):
        with connection:
            if b" 401 " in connection.recv(4096):
                refused.append(connection)

    guesses = [
        sent(served.port, "/users/me", user=(f"user{n}", "guess"), source="127.0.0.2")
        for n in range(60)
    ]
    threads = [threading.Thread(target=note_refusal, args=[guess]) for guess in guesses]
    for thread in threads:
        thread.start()
    wait_for(lambda: refused)
    before = len(refused)
    assert served.get("/users/me", user=ADMIN)["role"] == "admin"
    hashes_waited = len(refused) - before
    for thread in threads:
        thread.join()
    assert hashes_waited <= 2 < len(refused) - before
