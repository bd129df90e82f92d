"""Crews that join with a code."""

from tests.support.api import FIELD


def code_of(scene, by=FIELD):
    answer = scene.api.post(f"{scene.path}guest-codes/", {}, user=by)
    assert answer.status_code == 200, answer.content
    return answer.json()["code"]


def present(api, code, agency="Kenosha FD", unit="Medic 5"):
    return api.post("auth/guest/", {"code": code, "agency": agency, "unit": unit}, user=None)


def invite(scene, user, **crew):
    """From now on `user` is this guest, to `scene.api`. Returns its organization's slug."""
    scene.api.tokens[user] = present(scene.api, code_of(scene), **crew).json()["token"]
    return scene.api.get("me/", user=user).json()["organization"]


def cut_off(scene, slug, cut=True, by=FIELD):
    body = f'{{"cut_off": {str(cut).lower()}}}'
    return scene.api.request("PUT", f"{scene.path}guests/{slug}/", body, user=by)
