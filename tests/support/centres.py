"""Servers on the loopback interface that files can be pushed to."""

import asyncio
import contextlib
import email
import http.server
import socket
import ssl
import threading

import asyncssh
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import TLS_FTPHandler
from pyftpdlib.ioloop import IOLoop
from pyftpdlib.servers import FTPServer

from support.served import basic

USER = ("station 7", "the centre's secret")
LOGIN = {"username": USER[0], "password": USER[1]}


def tls_context(pair, client=None):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(pair.certificate, pair.key)
    if client:
        context.verify_mode = ssl.CERT_REQUIRED
        context.load_verify_locations(client.certificate)
    return context


class WebService(http.server.BaseHTTPRequestHandler):
    def do_PUT(self):
        centre = self.server
        content = self.rfile.read(int(self.headers["Content-Length"]))
        centre.requests.append(self.path)
        status = (
            centre.status if self.headers["Authorization"] == basic(USER)["Authorization"] else 401
        )
        if status == "stall":
            centre.closing.wait()
            return
        if status == 201:
            (centre.folder / self.path.removeprefix("/in/")).write_bytes(content)
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.send_header("Content-Length", "0")
        self.end_headers()

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def https_centre(folder, pair, client=None):
    """Set its `status` to make it fail."""
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), WebService) as centre:
        centre.socket = tls_context(pair, client).wrap_socket(centre.socket, server_side=True)
        centre.folder, centre.status, centre.requests = folder, 201, []
        centre.closing = threading.Event()
        centre.settings = LOGIN | {
            "url": f"https://127.0.0.1:{centre.server_port}/in",
            "ca certificate": pair.certificate.read_text(),
        }
        threading.Thread(target=centre.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield centre
        finally:
            centre.closing.set()
            centre.shutdown()


@contextlib.contextmanager
def ftp_centre(folder, pair, encrypted=True):
    class Handler(TLS_FTPHandler):
        certfile, keyfile = str(pair.certificate), str(pair.key)
        tls_control_required = tls_data_required = encrypted
        authorizer = DummyAuthorizer()

    Handler.authorizer.add_user(*USER, str(folder.parent), perm="elwdf")
    server, closing = FTPServer(("127.0.0.1", 0), Handler, IOLoop()), threading.Event()

    def serve():
        while not closing.is_set():
            server.ioloop.loop(0.02, blocking=False)
        server.close_all()

    threading.Thread(target=serve, daemon=True).start()
    url = f"ftp://127.0.0.1:{server.address[1]}/{folder.name}"
    try:
        yield LOGIN | {
            "url": url,
            "ca certificate": pair.certificate.read_text(),
            "encryption": encrypted,
        }
    finally:
        closing.set()


@contextlib.contextmanager
def sftp_centre(folder, _pair):
    class Server(asyncssh.SSHServer):
        def password_auth_supported(self):
            return True

        def validate_password(self, username, password):
            return (username, password) == USER

    async def listen():
        return await asyncssh.listen(
            "127.0.0.1",
            0,
            server_factory=Server,
            server_host_keys=[key],
            sftp_factory=lambda channel: asyncssh.SFTPServer(channel, chroot=bytes(folder.parent)),
        )

    key, loop = asyncssh.generate_private_key("ssh-ed25519"), asyncio.new_event_loop()
    server = loop.run_until_complete(listen())
    threading.Thread(target=loop.run_forever, daemon=True).start()
    url = f"sftp://127.0.0.1:{server.get_port()}/{folder.name}"
    try:
        yield LOGIN | {"url": url, "host key": key.get_fingerprint()}
    finally:
        loop.call_soon_threadsafe(server.close)
        loop.call_soon_threadsafe(loop.stop)


@contextlib.contextmanager
def smtp_centre(folder, pair):
    class Mailbox:
        async def handle_DATA(self, _server, _session, envelope):
            assert envelope.rcpt_tos == ["centre@example.invalid"]
            for part in email.message_from_bytes(envelope.content).get_payload():
                (folder / part.get_filename()).write_bytes(part.get_payload(decode=True))
            return "250 OK"

    def authenticate(_server, _session, _envelope, _mechanism, login):
        return AuthResult(
            success=(login.login.decode(), login.password.decode()) == USER, handled=False
        )

    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = {"require_starttls": True, "auth_required": True, "authenticator": authenticate}
    server = Controller(
        Mailbox(),
        "127.0.0.1",
        port,
        server_hostname="localhost",
        tls_context=tls_context(pair),
        **options,
    )
    server.start()
    addresses = {"mail from": "station@example.invalid", "mail to": "centre@example.invalid"}
    try:
        yield (
            LOGIN
            | addresses
            | {"url": f"smtp://127.0.0.1:{port}", "ca certificate": pair.certificate.read_text()}
        )
    finally:
        server.stop()
