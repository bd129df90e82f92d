"""A device that signs its entries, as a program written from docs/hand-off.md would."""

import hmac
import json
import uuid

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
