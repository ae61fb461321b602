"""A local time-stamp authority, made of `openssl ts`."""

import subprocess
import threading
from contextlib import contextmanager
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, HTTPServer

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa

PEM = serialization.Encoding.PEM
CONFIG = """[tsa]
default_tsa = local
[local]
serial = serial
signer_digest = sha256
default_policy = 1.2.3.4
digests = sha256, sha512
accuracy = secs:{accuracy}
"""


def _certificate(name, key, issuer, issuer_key, extension):
    def named(text):
        return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, text)])

    dates = datetime(2020, 1, 1, tzinfo=UTC), datetime(2120, 1, 1, tzinfo=UTC)
    builder = x509.CertificateBuilder(named(issuer), named(name), key.public_key(), x509.random_serial_number(), *dates)
    return builder.add_extension(extension, critical=True).sign(issuer_key, hashes.SHA256()).public_bytes(PEM)


class Authority:
    """`root` is the file to trust. Its signer has an intermediate, and they are listed in the order of the chain."""

    def __init__(self, folder, name="Test root", use_rsa=False):
        self.folder, self.root, self.signer = folder, folder / "root.pem", folder / "signer.pem"
        top, middle = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
        key = rsa.generate_private_key(65537, 2048) if use_rsa else ec.generate_private_key(ec.SECP256R1())
        ca, stamping = x509.BasicConstraints(True, None), x509.ExtendedKeyUsage([x509.OID_TIME_STAMPING])
        self.root.write_bytes(_certificate(name, top, name, top, ca))
        (folder / "chain.pem").write_bytes(_certificate("Middle", middle, name, top, ca))
        self.signer.write_bytes(_certificate("Test stamps", key, "Middle", middle, stamping))
        (folder / "key.pem").write_bytes(
            key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        )
        (folder / "serial").write_text("01\n")

    def openssl(self, *arguments):
        return subprocess.run(["openssl", "ts", *arguments], cwd=self.folder, check=True, capture_output=True).stdout

    def reply(self, request, accuracy=1):
        (self.folder / "request").write_bytes(request)
        (self.folder / "config").write_text(CONFIG.format(accuracy=accuracy))
        files = ["-config", "config", "-signer", "signer.pem", "-inkey", "key.pem", "-chain", "chain.pem"]
        return self.openssl("-reply", "-queryfile", "request", *files)

    def stamp(self, commitment, options=("-sha256", "-cert"), accuracy=1):
        """A reply that owes nothing to fwi."""
        return self.reply(self.openssl("-query", "-digest", commitment, *options), accuracy)


@contextmanager
def serving(answer):
    """The address of a loopback server whose `answer(body, headers)` gives a status and a body."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            status, body = answer(self.rfile.read(int(self.headers["Content-Length"])), self.headers)
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
