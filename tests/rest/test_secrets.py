"""No message quotes what may be a secret, wherever a mistake has put it."""

import json

import pytest

from support.served import ADMIN, Served, serving_all_of

SECRET = "73195086"
URL = f"mqtt://user:{SECRET}@host"
BROKER = {"url": "mqtt://host", "topic": "t", "username": "user"}
MISTAKES = [
    f'{{"mms password": "{SECRET}\n}}',
    f'{{"mms password": {SECRET}x"}}',
    f'{{"mms password: "{SECRET}"}}',
    f'{{"mms password": "{SECRET}\\q"}}',
    f'{{"mms password": "{SECRET}',
    f'{{"mms password": {SECRET}e999}}',
    json.dumps({f"mms password: {SECRET}": 1}),
    json.dumps({"mqtt": URL}),
    json.dumps({"mqtt": SECRET}),
    json.dumps({"mqtt": BROKER | {"url": URL}}),
    json.dumps({"mqtt": BROKER | {"password": int(SECRET)}}),
    json.dumps({"mqtt": BROKER | {"live s": URL}}),
    json.dumps({"mqtt": {URL: "topic"}}),
    json.dumps({"push centres": f"sftp://user:{SECRET}@host/in"}),
    json.dumps({"push centres": [f"https://host/in?token={SECRET}"]}),
    json.dumps({"ntp servers": [f"user:{SECRET}@host"]}),
    json.dumps({"wiring": f"-----BEGIN PRIVATE KEY-----{SECRET}"}),
    json.dumps(URL),
]


@pytest.fixture(scope="module")
def folder(build, tmp_path_factory):
    """It has a last good configuration."""
    path = tmp_path_factory.mktemp("secrets")
    with serving_all_of(build, path, {"duration_s": 0.1}):
        return path


@pytest.mark.parametrize("text", MISTAKES)
def test_a_mistake_is_refused_without_the_secret(build, folder, text):
    (folder / "config.json").write_text(text)
    with Served(build, folder, "--config", folder / "config.json") as served:
        status, cause = served.refusal("/health")
        assert (status, "config.json" in cause) == (503, True)
        refusal = served.refusal("/config/upload", text.encode(), user=ADMIN)
        assert refusal[0] == 400
        said = [
            cause,
            refusal,
            served.get("/status"),
            served.post("/logbook/list"),
            served.log.read_text(),
        ]
        assert SECRET not in str(said)
