"""Who may talk to the app, and what a browser may do with its answers."""

import secrets
from urllib.parse import quote, urlencode

from attrs import Factory, frozen
from flask import Flask, redirect, request
from werkzeug import Response

from fwi.core import limits

ADDRESS = "127.0.0.1"
# One file of the largest size that fwi reads, and the form around it.
REQUEST_BYTES = limits.FILE_BYTES + 2**20

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    # With no-referrer, a browser would send the app's own forms with "Origin: null".
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


@frozen
class Guards:
    """`token` is in the printed address, and then in a cookie. `csrf` is in every form."""

    port: int
    token: str = Factory(lambda: secrets.token_urlsafe(32))
    csrf: str = Factory(lambda: secrets.token_urlsafe(32))

    @property
    def address(self) -> str:
        """What lets a browser in."""
        return f"http://{ADDRESS}:{self.port}/?token={self.token}"

    def protect(self, app: Flask) -> None:
        """Put every request, for a static file or an unknown path too, through the guards."""
        app.before_request(self._admit)
        app.after_request(self._seal)

    def _admit(self) -> Response | None:
        # 1. A name that someone has pointed at this machine is not this app's.
        host, suffix = request.headers.get("Host", "").lower(), f":{self.port}" * (self.port != 80)
        if host not in (ADDRESS + suffix, "localhost" + suffix):
            return _refusal("This app answers only at the address that it printed.")
        # 2. No other page may ask, not even one on another port of this machine.
        site, in_address = request.headers.get("Sec-Fetch-Site"), self._has_token_in_address()
        opened = in_address and request.method == "GET"
        foreign = site not in (None, "none", "same-origin") and not opened
        if foreign or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            return _refusal("This request came from another site.")
        # 3. The token.
        if not (in_address if "token" in request.args else _same(request.cookies.get(self._cookie), self.token)):
            return _refusal("Open the whole address that fwi app printed, with its token. It changes at each start.")
        # 4. A change comes from a form that the app made.
        if request.method not in ("GET", "HEAD") and not _same(request.form.get("csrf"), self.csrf):
            return _refusal("This form is not from this run of the app. Go back, reload the page and try again.")
        if opened and site == "none":  # The browser has the cookie now, so the token can leave its address bar.
            rest = urlencode([pair for pair in request.args.items(multi=True) if pair[0] != "token"])
            return redirect(f"/{quote(request.path.lstrip('/'))}{'?' * bool(rest)}{rest}", 303)
        return None

    def _seal(self, response: Response) -> Response:
        if response.status_code != 403 and self._has_token_in_address():
            response.set_cookie(self._cookie, self.token, httponly=True, samesite="Strict")
        response.headers.update(_HEADERS)
        if "attachment" in response.headers.get("Content-Disposition", ""):
            response.headers["Content-Security-Policy"] = f"{_POLICY}; sandbox"
        return response

    def _has_token_in_address(self) -> bool:
        return _same(request.args.get("token"), self.token)

    @property
    def _cookie(self) -> str:
        """Cookies know no ports, so two apps at once need two names."""
        return f"fwi-{self.port}"


def _same(given: str | None, secret: str) -> bool:
    return secrets.compare_digest((given or "").encode(errors="replace"), secret.encode())


def _refusal(reason: str) -> Response:
    return Response(f"Refused. {reason}\n", 403, mimetype="text/plain")
