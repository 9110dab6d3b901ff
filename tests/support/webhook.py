"""A webhook and a mailbox on the loopback interface, which keep what they get."""

import contextlib
import email
import email.policy
import http.server
import json
import threading

from aiosmtpd.controller import Controller

from support.served import free_port


class Receiver(http.server.BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        status = self.server.status
        if status == 200:
            self.server.received.append((self.headers, body))
        self.send_response(status)
        self.send_header("Content-Length", "0")
        self.end_headers()

    def log_message(self, *_):
        pass


class Webhook(http.server.ThreadingHTTPServer):
    """Set its `status` to make it fail."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Receiver)
        self.status, self.received = 200, []
        self.url = f"http://127.0.0.1:{self.server_port}/hook?token=t0ken"

    def messages(self):
        return [json.loads(body) for _, body in self.received]

    def alerts(self):
        """With the digests taken apart."""
        return [alert for message in self.messages() for alert in message.get("alerts", [message])]


@contextlib.contextmanager
def webhook():
    with Webhook() as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


class Mailbox:
    def __init__(self, port):
        self.mails = []
        self.rule = {"url": f"smtp://127.0.0.1:{port}", "encryption": False}
        self.rule |= {"mail from": "pq@example.invalid", "mail to": ["desk@example.invalid"]}

    async def handle_DATA(self, _server, _session, envelope):
        assert envelope.rcpt_tos == self.rule["mail to"]
        self.mails.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


@contextlib.contextmanager
def mailbox():
    port = free_port()
    server = Controller(Mailbox(port), "127.0.0.1", port, server_hostname="localhost")
    server.start()
    try:
        yield server.handler
    finally:
        server.stop()
