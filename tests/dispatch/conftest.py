from urllib.parse import quote, urlencode

import pytest


@pytest.fixture
def look_up(api):
    """The response, or else the error. `expect` is the HTTP status."""

    def look_up(plan, code, expect=200, **answers):
        path = f"dispatch/plans/{plan}/codes/{quote(code)}/?{urlencode(answers, doseq=True)}"
        answer = api.get(path, user="dispatcher")
        assert answer.status_code == expect, answer.content
        return answer.json().get("error", answer.json())

    return look_up
