"""Keep other websites from using a calculator that is meant for this computer alone."""

import ipaddress
from urllib.parse import urlsplit

from starlette.datastructures import Headers

_FROM_A_PROXY = ("forwarded", "x-forwarded-for", "x-forwarded-host")
"""No page can add these to a WebSocket, and all the calculator's work goes through one."""

REFUSAL = (
    "This calculator answers only its own page, on this computer. To host it, serve "
    "rankss.app:app, or have your proxy send X-Forwarded-For."
)


def is_loopback(host: str) -> bool:
    """Whether a name or an address can only be this computer."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def is_foreign(headers: Headers) -> bool:
    """Whether a request names another host, or comes from another site's page."""
    if any(name in headers for name in _FROM_A_PROXY):
        return False
    host = headers.get("host", "")
    try:
        local = is_loopback(urlsplit(f"//{host}").hostname or "")
    except ValueError:
        return True
    return not local or headers.get("origin", f"http://{host}") != f"http://{host}"
