"""Two ways to use a running app: plain HTTP, and Chromium."""

import html
import http.client
import re
import shlex
from urllib.parse import urlsplit

from attrs import frozen

PEOPLE = "name,email,street,postcode,gender,age,can attend\n" + "".join(
    f"Person {n},p{n}@example.org,{n // 2 if n < 4 else n} Mill Lane,EX1 1AA,{'female' if n % 3 else 'male'},"
    f"{'young' if n % 2 else 'old'},{'no' if n >= 20 else 'yes'}\n"
    for n in range(24)
)
QUOTAS = "feature,value,min,max\ngender,female,2,3\ngender,male,1,2\n"
_PLACES = ["Bees", "Kelp", "Owls"]
FORM = "Timestamp,Email Address,Your name,First choice,Second choice,Any comments?\n" + "".join(
    f"9/1/2026 10:00:0{n},s{n}@example.org,Student {n},{_PLACES[n > 3]},{_PLACES[2 - (n == 0)]},\n" for n in range(6)
)


@frozen
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes
    path: str

    @property
    def text(self):
        return html.unescape(self.body.decode())

    def value(self, name):
        """Of a hidden input."""
        return re.search(rf'name="{name}" value="([^"]*)"', self.text)[1]


class Client:
    """Speaks plain HTTP to the app, as a browser would that runs no script."""

    def __init__(self, server):
        self.state, self.address = server.state, server.address
        self.root, self.port = server.state.workspace.root, urlsplit(server.address).port
        self.cookie = self.raw("GET", f"/?{urlsplit(self.address).query}").headers["Set-Cookie"].partition(";")[0]
        self.csrf = self.get("/").value("csrf")

    def raw(self, method, path, headers=None, body=None):
        """One request, with no header but those given."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read(), path)
        finally:
            connection.close()

    def send(self, path, fields=(), files=(), headers=None):
        """Post a form, and do not follow the answer. `files` gives a file's name and content for each field."""
        parts = [(f'name="{key}"', value) for key, value in {"csrf": self.csrf, **dict(fields)}.items()]
        parts += [(f'name="{key}"; filename="{name}"', content) for key, (name, content) in dict(files).items()]
        body = b"".join(
            f"--edge\r\nContent-Disposition: form-data; {about}\r\n\r\n".encode()
            + (each if isinstance(each, bytes) else str(each).encode())
            + b"\r\n"
            for about, value in parts
            for each in (value if isinstance(value, list) else [value])
        )
        usual = {"Cookie": self.cookie, "Content-Type": "multipart/form-data; boundary=edge"}
        return self.raw("POST", path, usual | (headers or {}), body + b"--edge--\r\n")

    def post(self, path, fields=(), files=()):
        answer = self.send(path, fields, files)
        return self.get(answer.headers["Location"]) if answer.status == 303 else answer

    def get(self, path):
        """Follow redirects, and wait out progress pages."""
        while True:
            answer = self.raw("GET", path.partition("#")[0], {"Cookie": self.cookie})
            if answer.status == 303:
                path = answer.headers["Location"]
            elif b'id="task"' not in answer.body:
                return answer

    def course(self, title, form=FORM):
        """The address of a new draft of places."""
        fields = {"about.title": title, "instance.per_item": 3}
        return self.post("/new/places", fields, {"instance.bids": ("form.csv", form)}).path.removesuffix("/files")

    def assembly(self, title, people=PEOPLE, quotas=QUOTAS):
        files = {"instance.people": ("people.csv", people), "instance.quotas": ("quotas.csv", quotas)}
        return self.post("/new/assembly", {"about.title": title, "instance.size": 4}, files).path.removesuffix("/files")

    def start_form(self, draft, **more):
        page = self.get(f"{draft}/start")
        assert page.path == f"{draft}/start", page.text
        return {"seen": page.value("seen"), "number": page.value("number"), **more}

    def trial(self, draft):
        return self.post(f"{draft}/trial", self.start_form(draft))

    def commit(self, draft, **source):
        return self.post(
            f"{draft}/commit", self.start_form(draft, **(source or {"when": "ceremony", "ceremony": "dice"}))
        )


class Visitor:
    """Uses a page by its labels and roles. Each screen that it reaches must fit the window, and pass `axe` if given."""

    def __init__(self, page, app, axe):
        self.page, self.axe, self.seen = page, axe, set()
        page.set_default_timeout(60_000)
        page.goto(app.address)
        self.look()

    def press(self, name, role="button"):
        with self.page.expect_navigation():
            self.page.get_by_role(role, name=name).click()
        self.page.wait_for_selector("main:not(:has(#task))", timeout=240_000)
        self.page.wait_for_load_state()
        self.look()

    def follow(self, name):
        self.press(name, "link")

    def look(self):
        screen = (self.heading, self.page.get_by_role("alert").count())
        if screen not in self.seen:
            self.seen.add(screen)
            assert not self.axe or self.axe(self.page) == [], screen
            assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth"), screen

    @property
    def heading(self):
        return self.page.get_by_role("heading", level=1).inner_text()

    @property
    def text(self):
        return self.page.get_by_role("main").inner_text()

    def upload(self, label, name, content):
        self.page.get_by_label(label).set_input_files(
            {"name": name, "mimeType": "text/csv", "buffer": content.encode()}
        )

    def download(self, name):
        with self.page.expect_download() as started:
            self.page.get_by_role("link", name=name).click()
        return started.value.path().read_bytes()

    def command(self, holding):
        """The arguments of the command that the page shows."""
        shown = self.page.get_by_role("group", name="Command", exact=True).filter(has_text=holding).first
        return shlex.split(shown.inner_text())[1:]
