"""A device that signs its entries, as a program written from docs/hand-off.md would."""

import base64
import hashlib
import hmac
import json
import uuid
import zlib

from tests.support.api import ago, command


class Signer:
    def __init__(self, scene, user):
        self.scene, self.user, self.device = scene, user, str(uuid.uuid4())
        self.kit = scene.api.get(f"devices/{self.device}/hand-off/", user=user).json()

    def sign(self, given, **other):
        said = {"incident": self.scene.id, "by": self.kit["account"], "device": self.device}
        text = json.dumps(said | {"offset": 0, "command": given} | other)
        signature = hmac.digest(self.kit["key"].encode(), text.encode(), "sha256").hex()[:24]
        return {"text": text, "signature": signature}

    def entry(self, type, **fields):
        return self.sign(command(type, **{"at": ago(minutes=5), "seen": 0} | fields))


def carry(scene, entries, by):
    """What became of each: its status, or else its error's code."""
    answer = scene.api.post(f"{scene.path}carried/", {"entries": entries}, user=by)
    assert answer.status_code == 200, answer.content
    return [r["error"]["code"] if r["error"] else r["status"] for r in answer.json()["results"]]


def command_in(entry):
    return json.loads(entry["text"])["command"]


def frames_of(payload):
    """The plain frames of any bytes."""
    blocks = -(-len(payload) // 480)
    size = -(-len(payload) // blocks)
    head = f"MCI1:{_digest(payload, 12)}:{len(payload)}"
    parts = [payload[n * size : (n + 1) * size].ljust(size, b"\0") for n in range(blocks)]
    letters = [base64.b32encode(part).decode().rstrip("=") for part in parts]
    return [checked(f"{head}:{number}:{part}:") for number, part in enumerate(letters)]


def checked(body):
    return body + _digest(body.encode(), 8)


def code_of(content):
    return frames_of(zlib.compress(json.dumps(content).encode(), wbits=-15))


def text_in(file):
    """All that a hand-off file says, to someone who knows how to read it."""
    parts = [line.split(":")[4] for line in file.splitlines() if line.startswith("MCI1:")]
    payload = b"".join(base64.b32decode(part + "=" * (-len(part) % 8)) for part in parts)
    return zlib.decompressobj(-15).decompress(payload).decode()


def _digest(data, digits):
    return hashlib.sha256(data).hexdigest()[:digits].upper()
