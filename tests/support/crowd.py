"""Clients that ask and do not read."""

import json
import socket

from support.served import ALWAYS, basic

LARGE = json.dumps(ALWAYS | {"vars": ["*"], "format": "csv"})


def sent(port, route, body="", user=None, source="127.0.0.1"):
    """A connection with a request on it, which takes next to nothing of the answer."""
    connection = socket.socket()
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    connection.bind((source, 0))
    connection.connect(("127.0.0.1", port))
    login = f"Authorization: {basic(user)['Authorization']}\r\n" if user else ""
    head = f"POST {route} HTTP/1.1\r\nHost: 127.0.0.1\r\n{login}Content-Length: {len(body)}\r\n\r\n"
    connection.sendall((head + body).encode())
    return connection
