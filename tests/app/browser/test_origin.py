"""Who may use the calculator. Only headers vary: every request goes to our own server."""

import http.client
from urllib.parse import urlsplit

import pytest

from . import driver

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
UNIT = {"Host": "trials.example", "Origin": "https://trials.example"}


def statuses(address, headers):
    """Those of the page and of the WebSocket."""
    found = []
    for path, more in (("/", {}), ("/websocket/", UPGRADE)):
        connection = http.client.HTTPConnection("127.0.0.1", urlsplit(address).port, timeout=30)
        connection.request("GET", path, headers=headers | more)
        found.append(connection.getresponse().status)
        connection.close()
    return found


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Host": "other.example"},
        {"Host": "127.0.0.1.example", "Origin": "http://127.0.0.1.example"},
        {"Host": "["},
    ],
    ids=str,
)
def test_a_foreign_origin_or_host_is_refused(address, headers):
    assert statuses(address, headers) == [403, 403]


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {"Host": "localhost:9000", "Origin": "http://localhost:9000"},
        {"Host": "[::1]:8000", "Origin": "http://[::1]:8000"},
        UNIT | {"X-Forwarded-For": "127.0.0.1"},
    ],
    ids=str,
)
def test_its_own_page_a_tunnel_and_a_proxy_are_answered(address, headers):
    assert statuses(address, headers) == [200, 101]


def test_the_application_for_hosting_works_behind_any_proxy():
    with driver.server(("-m", "shiny", "run", "rankss.app:app", "--no-dev-mode")) as address:
        assert statuses(address, UNIT) == [200, 101]
