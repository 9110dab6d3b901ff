"""Credentials, roles, TLS and the limits on clients."""

import contextlib
import json
import re
import socket
import ssl
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.certificates import self_signed
from support.served import ADMIN, ALWAYS, Served

VIEWER, OPERATOR = ("vera", "viewer's password"), ("otto", "pässword: of Otto")
CHANGES = [
    ("GET", "/tools/reboot", b""),
    ("GET", "/tools/recycle", b""),
    ("GET", "/config/reload", b""),
    ("PUT", "/config/upload", {"name": "x"}),
    ("POST", "/files/delete", {"path": "rec"}),
    ("POST", "/data/delete", ALWAYS | {"type": "any"}),
    ("POST", "/users/set", {"user": "admin", "new password": "taken over"}),
]


@pytest.fixture
def served(build, tmp_path):
    with Served(build, tmp_path) as instrument:
        yield instrument


@pytest.fixture(scope="module")
def staffed(build, tmp_path_factory):
    with Served(build, tmp_path_factory.mktemp("staffed")) as instrument:
        for (name, password), role in ((VIEWER, "viewer"), (OPERATOR, "operator")):
            instrument.post(
                "/users/set", {"user": name, "new password": password, "role": role}, user=ADMIN
            )
        yield instrument


@pytest.mark.parametrize("host", ["127.0.0.1", "::1"])
def test_https_always_needs_credentials_in_the_body_or_by_basic(staffed, host):
    def status(body, **options):
        via = staffed.connect_securely(host)
        return staffed.request("/data/events/list", ALWAYS | body, via=via, **options).status

    assert status({}) == 401
    assert status({"username": "Otto", "password": OPERATOR[1]}) == 200
    assert status({}, user=OPERATOR) == 200
    assert status({"username": "otto", "password": VIEWER[1]}) == 401
    assert staffed.get("/health", via=staffed.connect(host)) == {"ok": True}


@pytest.mark.parametrize(("method", "route", "body"), CHANGES)
def test_a_change_needs_credentials_a_role_and_no_other_site(staffed, method, route, body):
    def status(**options):
        return staffed.refusal(route, body, method=method, **options)[0]

    assert (status(), status(user=VIEWER)) == (401, 403)
    for headers in (
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Referer": f"http://127.0.0.1:{staffed.port}.other.example/"},
        {"Sec-Fetch-Site": "same-site"},
        {"User-Agent": "Mozilla/5.0", "Accept-Language": "en"},
    ):
        assert status(user=ADMIN, headers=headers) == 403
    assert staffed.logbook().count("start") == 1


def test_an_operator_sets_thresholds_and_not_calibration_network_or_users(staffed):
    own_page = {"Origin": f"http://127.0.0.1:{staffed.port}", "Sec-Fetch-Site": "same-origin"}
    whole = staffed.get("/config/download") | {"dip threshold": 88}
    staffed.post("/config/upload", whole, user=OPERATOR, headers=own_page)
    [change] = [e for e in staffed.entries("configuration changed") if "dip" in e["cause"]]
    assert (change["cause"], change["operator"]) == ('"dip threshold": 90 -> 88', "otto")
    for settings in ({"gains": [1.1] * 8}, {"dhcp": True}, {"anonymous reading": "on"}):
        assert staffed.refusal("/config/upload", settings, user=OPERATOR)[0] == 403
    assert staffed.refusal("/users/set", {"user": "otto", "role": "admin"}, user=OPERATOR)[0] == 403
    assert staffed.refusal("/users/list", user=OPERATOR)[0] == 403


def test_anonymous_reading_is_a_setting_and_not_for_another_sites_domain(served):
    rebound = {"Host": "other.example"}
    assert served.refusal("/status", headers=rebound)[0] == 401
    served.configure({"anonymous reading": "on"})
    assert served.post("/status", headers=rebound)["ok"]
    served.configure({"anonymous reading": "off"})
    assert served.refusal("/status")[0] == 401
    assert served.post("/status", user=ADMIN)["ok"]


def test_a_changed_password_or_deleted_user_takes_effect_at_once(served):
    served.post("/users/set", {"user": VIEWER[0], "new password": VIEWER[1]}, user=ADMIN)
    served.post("/users/set", {"user": VIEWER[0], "new password": "a new one"}, user=VIEWER)
    assert served.refusal("/status", user=VIEWER)[0] == 401
    served.post("/status", user=(VIEWER[0], "a new one"))
    served.post("/users/delete", {"user": VIEWER[0]}, user=ADMIN)
    assert served.refusal("/status", user=(VIEWER[0], "a new one"))[0] == 401
    for route, body, cause in [
        ("/users/delete", {"user": "admin"}, "no user with the role admin"),
        ("/users/set", {"user": "admin", "role": "viewer"}, "no user with the role admin"),
        ("/users/set", {"user": "admin", "new password": "short"}, "8 to 1024"),
        ("/users/set", {"user": "a b", "new password": "long enough"}, "letters"),
    ]:
        assert cause in served.refusal(route, body, user=ADMIN)[1]

    stored = b"".join(path.read_bytes() for path in served.data.rglob("*") if path.is_file())
    for password in (ADMIN[1], VIEWER[1], "a new one"):
        assert password.encode() not in stored + served.log.read_bytes()
    assert all(path.stat().st_mode & 0o077 == 0 for path in served.data.glob("private/*"))


def cookie_of(served, user, **options):
    header = served.request("/users/login", {}, user=user, **options).headers["Set-Cookie"]
    pair, *attributes = header.split("; ")
    return {"Cookie": pair}, set(attributes)


def test_a_cookie_is_kept_from_scripts_other_sites_and_plain_http(staffed):
    cookie, attributes = cookie_of(staffed, OPERATOR)
    assert attributes == {"Max-Age=28800", "Path=/", "HttpOnly", "SameSite=Strict"}
    assert staffed.get("/users/me", headers=cookie)["user"] == "otto"
    for origin in ({"Origin": "http://127.0.0.1:1"}, {"Sec-Fetch-Site": "same-site"}):
        assert staffed.get("/users/me", headers=cookie | origin)["user"] is None
    assert staffed.refusal("/users/login", {}, headers=cookie)[0] == 403
    own = {"user": " Otto", "new password": "taken over"}
    assert staffed.refusal("/users/set", own, headers=cookie)[0] == 403

    secure, attributes = cookie_of(staffed, OPERATOR, via=staffed.connect_securely())
    assert secure["Cookie"].startswith("__Host-")
    assert "Secure" in attributes
    assert staffed.get("/users/me", headers=secure)["user"] is None


def test_a_cookie_follows_its_account_and_ends_at_the_logout(served):
    def caller(cookie):
        return tuple(served.get("/users/me", headers=cookie)[key] for key in ("user", "role"))

    account = {"user": "otto", "new password": OPERATOR[1], "role": "operator"}
    served.post("/users/set", account, user=ADMIN)
    first, second = (cookie_of(served, OPERATOR)[0] for _ in range(2))
    served.post("/users/logout", {}, headers=first)
    served.post("/users/set", {"user": "otto", "role": "admin"}, user=ADMIN)
    assert (caller(first), caller(second)) == ((None, "viewer"), ("otto", "admin"))
    served.post("/users/set", account, user=ADMIN)
    assert caller(second) == (None, "viewer")

    served.post("/users/set", account, user=ADMIN)
    served.post("/users/delete", {"user": "otto"}, user=ADMIN)
    assert [entry["sentence"] for entry in served.entries("user changed")][1:] == [
        'The user admin added the account "otto" with the role operator.',
        'The user admin changed the role of "otto" from operator to admin.',
        'The user admin changed the role of "otto" from admin to operator, and its password.',
        'The user admin changed the password of "otto".',
        'The user admin removed the account "otto", which had the role operator.',
    ]


def test_a_flood_of_guesses_is_refused_and_the_admin_still_gets_in(served):
    def guess(number):
        return served.request("/status", user=("admin", f"guess {number}")).status

    assert [guess(number) for number in range(3)] == [401] * 3
    with ThreadPoolExecutor(20) as pool:
        flood = pool.map(guess, range(20))
        served.post("/status", user=ADMIN, via=served.connect(source_address=("127.0.0.2", 0)))
        assert set(flood) == {401, 429}
    served.post("/status", user=ADMIN)
    served.request("/status", user=("my secret password", "admin"))
    assert 3 <= len(served.entries("login failed")) <= 10
    assert "secret" not in json.dumps(served.post("/logbook/list"))


def test_the_first_password_is_shown_once_and_the_command_recovers_access(build, run, tmp_path):
    with Served(build, tmp_path, password="") as first:
        shown = re.search(r"shown only this once: (\w+)", first.log.read_text())[1]
        first.post("/status", user=("admin", shown))
    with Served(build, tmp_path) as second:
        assert "shown only" not in second.log.read_text()
        assert second.refusal("/status", user=ADMIN)[0] == 401
        (second.data / "private/accounts.json").write_text('{"version": 1, "us')
        assert "sagitta user" in second.refusal("/status", user=("admin", shown))[1]
        fresh = run("user", "set", "admin", "--data", second.data).stdout.strip()
        second.post("/status", user=("admin", fresh))
        assert second.entries("user changed")[-1]["operator"] == "(local)"
    command = [
        build / "sagitta",
        "user",
        "--data",
        second.data,
        "set",
        "otto",
        "--role",
        "operator",
    ]
    subprocess.run([*command, "--password-stdin"], input=b"from a pipe\r\n", check=True)
    assert run("user", "list", "--data", second.data).stdout.split() == ["admin"] * 2 + [
        "operator",
        "otto",
    ]
    assert "no instrument has run" in run("user", "list", "--data", tmp_path / "other").stderr


def test_tls_before_1_2_is_refused(staffed):
    def handshake(version):
        command = ["openssl", "s_client", "-connect", f"127.0.0.1:{staffed.secure_port}", version]
        options = ["-cipher", "ALL:@SECLEVEL=0"]
        return subprocess.run(
            [*command, *options], input="", capture_output=True, text=True, check=False
        )

    assert "alert protocol version" in handshake("-tls1_1").stderr
    assert handshake("-tls1_2").returncode == handshake("-tls1_3").returncode == 0


def test_the_certificate_is_replaced_at_once_and_for_good(build, tmp_path):
    new, other = self_signed(tmp_path, "new", key="rsa:2048"), self_signed(tmp_path, "other")
    upload = {"certificate": new.certificate.read_text(), "key": new.key.read_text()}
    with Served(build, tmp_path) as served:
        old = served.get("/certificate/download")["certificate"]
        wrong = upload | {"key": other.key.read_text()}
        assert "does not belong" in served.refusal("/certificate/upload", wrong, user=ADMIN)[1]
        served.post("/certificate/upload", upload, user=ADMIN, via=served.connect_securely())
        with pytest.raises(ssl.SSLCertVerificationError):
            served.get("/status", user=ADMIN, via=served.connect_securely(certificate=old))
    with Served(build, tmp_path) as served:
        served.get(
            "/status", user=ADMIN, via=served.connect_securely(certificate=upload["certificate"])
        )
        assert "PRIVATE" not in str(served.get("/certificate/download"))


def test_more_slow_clients_than_connections_do_not_shut_others_out(staffed):
    with contextlib.ExitStack() as stack:
        for port in [staffed.port, staffed.secure_port] * 50:
            slow = stack.enter_context(socket.create_connection(("127.0.0.1", port)))
            slow.sendall(b"POST /status HTTP/1.1\r\n" if port == staffed.port else b"\x16\x03")
        assert staffed.get("/status", via=staffed.connect())["measuring"]
    assert staffed.refusal("/status", headers={"X-Long": "x" * 9000})[0] == 431
