"""Certificates from the openssl command."""

import subprocess
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Pair:
    certificate: Path
    key: Path


def self_signed(folder, name, address="127.0.0.1", key="ec"):
    pair = Pair(folder / f"{name}.crt", folder / f"{name}.key")
    curve = ["-pkeyopt", "ec_paramgen_curve:P-256"] if key == "ec" else []
    subject = ["-subj", f"/CN={name}", "-addext", f"subjectAltName=IP:{address}"]
    files = ["-out", pair.certificate, "-keyout", pair.key]
    command = ["openssl", "req", "-x509", "-nodes", "-newkey", key, *curve, *subject, *files]
    subprocess.run(command, capture_output=True, check=True)
    return pair
