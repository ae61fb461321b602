"""Each promise of the app's safety model, over plain HTTP."""

import io
import re
import socket
import threading
import zipfile
from urllib.parse import urlsplit

import pytest

from fwi.app import guards, uploads
from fwi.app.server import create_app, serving
from fwi.core import limits
from tests.app.driving import PEOPLE

HOSTILE = '<img src=x onerror=alert(1)>"><script>alert(2)</script>{{7*7}}${oc.env:HOME}'


@pytest.fixture(scope="module")
def run(app):
    """The address and the folder of a trial of places."""
    return app.trial(app.course("Guarded")).path, app.root / "trials/guarded-trial-1"


def routes(app, method):
    """One path for each rule that takes the method."""
    rules = (rule.rule for rule in create_app(app.state).url_map.iter_rules() if method in rule.methods)
    return [re.sub("<[^>]*>", "app.css" if "static" in rule else "places", rule) for rule in rules]


def zipped(files):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return saved.getvalue()


def everything(folder):
    return set(folder.rglob("*"))


def test_it_binds_to_loopback_only(tmp_path):
    with serving(tmp_path, 0) as server:
        assert server.listening.getsockname() == ("127.0.0.1", urlsplit(server.address).port)
        assert server.listening.family == socket.AF_INET
        threading.Timer(0, server.stop).start()
        server.run()


def test_every_request_needs_the_token(app):
    name = app.cookie.partition("=")[0]
    for path in [*routes(app, "GET"), "/nowhere"]:
        for query, cookie in [
            ("", ""),
            ("?token=", ""),
            ("?token=%C3%A9", ""),
            ("", f"{name}=wrong"),
            ("", f"{name}="),
        ]:
            answer = app.raw("GET", path + query, {"Cookie": cookie})
            assert (answer.status, answer.headers["Set-Cookie"]) == (403, None), path
            assert app.csrf not in answer.text
    for path in routes(app, "POST"):
        assert app.send(path, {"example": ""}, headers={"Cookie": ""}).status == 403, path


def test_the_token_moves_from_the_address_to_a_cookie_that_no_script_or_other_site_has(app):
    token = urlsplit(app.address).query
    answer = app.raw("GET", f"/verify?{token}", {"Sec-Fetch-Site": "none"})
    assert (answer.status, answer.headers["Location"]) == (303, "/verify")
    assert "HttpOnly" in answer.headers["Set-Cookie"] and "SameSite=Strict" in answer.headers["Set-Cookie"]
    assert token.removeprefix("token=") not in app.get("/").text
    assert guards.Guards(app.port).token not in token


@pytest.mark.parametrize("host", ["evil.example", "evil.example:{}", "127.0.0.1.evil.example:{}", "127.0.0.1:1", ""])
def test_a_foreign_host_is_refused(app, host):
    path = f"/?{urlsplit(app.address).query}"
    assert app.raw("GET", path, {"Host": host.format(app.port), "Cookie": app.cookie}).status in (400, 403)
    assert app.raw("GET", path, {"Host": f"localhost:{app.port}"}).status == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://evil.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
    ids=str,
)
def test_a_foreign_origin_is_refused(app, headers):
    before = everything(app.root)
    assert app.send("/new/places", {"example": ""}, headers=headers).status == 403
    assert app.raw("GET", "/", {"Cookie": app.cookie} | headers).status == 403
    assert everything(app.root) == before
    assert app.send("/verify", headers={"Origin": f"http://127.0.0.1:{app.port}"}).status == 303


def test_a_change_needs_the_forms_own_token(app):
    before = everything(app.root)
    for path in routes(app, "POST"):
        for csrf in ("", "wrong", app.cookie.partition("=")[2], []):
            assert app.send(path, {"csrf": csrf, "example": ""}).status == 403, path
    assert everything(app.root) == before


def test_no_get_changes_anything(app, run):
    draft = app.course("Only looked at")
    before = {path: path.stat().st_mtime_ns for path in everything(app.root)}
    for rule in create_app(app.state).url_map.iter_rules():
        path = rule.rule.replace("/drafts/<name>", draft).replace("/runs/<run_id>", run[0])
        path = re.sub("<[^>]*>", "places", path)
        answer = app.get(f"{path}?example=&number=1&csrf={app.csrf}")
        assert answer.status in (200, 404, 405), path
    assert {path: path.stat().st_mtime_ns for path in everything(app.root)} == before


def test_an_upload_past_the_limit_is_refused(app, monkeypatch):
    before = everything(app.root)
    announced = {"Cookie": app.cookie, "Content-Length": str(limits.FILE_BYTES + 2**21)}
    assert app.raw("POST", "/new/assembly", announced).status == 413
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    answer = app.post("/new/assembly", {"about.title": "Kept"}, {"instance.people": ("big.csv", "x" * 101)})
    assert "big.csv is past the limit of 100 bytes" in answer.text and 'value="Kept"' in answer.text
    assert everything(app.root) == before


def test_a_bundle_that_unpacks_past_the_limit_is_refused(app, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_UNPACKED_BYTES", 10_000)
    before = everything(app.state.scratch)
    answer = app.post("/verify", files={"bundle": ("b.zip", zipped({"audit.duckdb": bytes(10_001)}))})
    assert "unpacks past the limit" in answer.text and everything(app.state.scratch) <= before


@pytest.mark.parametrize(
    "given, kept",
    [
        ("../../x.csv", "x.csv"),
        ("C:\\Users\\me\\Résumé 1.XLSX", "resume-1.xlsx"),
        ("..", "upload.txt"),
        ("con.csv", "con-1.csv"),
        ("a.csv#../b", "b.txt"),
        ("~root", "root.txt"),
        ("audit.duckdb", "audit-duckdb.txt"),
        ("名簿.csv", "upload.csv"),
    ],
)
def test_an_uploads_name_loses_all_meaning(given, kept):
    assert uploads.safe_name(given) == kept


def test_no_name_or_path_from_a_request_leaves_the_working_folder(app, run):
    outside = app.root.parent / "secret.csv"
    outside.write_text("student,choice 1\nSECRET,Bees\n")
    before = everything(app.root.parent) - everything(app.root)
    paths = {"instance.bids": outside, "instance.capacities": outside, "out": outside.parent / "o", "previous": "/"}
    files = {"instance.bids": ("../../../escape.csv", "student,choice 1\nann,Bees\n")}
    page = app.post("/new/places", {"about.title": "../../up", **paths}, files)
    assert page.path == "/drafts/up/files"
    for step in ("files", "check", "balance"):
        assert "SECRET" not in app.post(f"/drafts/up/{step}", paths).text
    assert "secret" not in (app.root / "drafts/up/draw.yaml").read_text()
    assert app.send("/drafts/up/trial", app.start_form("/drafts/up", number="../../x")).status == 400
    for start in ("/drafts/", "/runs/", "/static/", "/verify/", f"{run[0]}/private/", f"{run[0]}/public/"):
        for name in ("..", "%2e%2e%2f%2e%2e%2f%2e%2e%2f%2e%2e%2fsecret.csv", "..%5csecret.csv", "../guards.py", "%00"):
            assert {app.get(start + name + end).status for end in ("", "/files")} <= {400, 404}, start + name
    log = (run[1] / "audit.duckdb").read_bytes()
    slipping = zipped({"../../../../audit.duckdb": log, str(outside.with_name("result.json")): "{}", "../x.py": ""})
    assert "<h1>Verified" in app.post("/verify", files={"bundle": ("b.zip", slipping)}).text
    assert everything(app.root.parent) - everything(app.root) == before


def test_a_link_is_never_followed_out_of_the_working_folder(app, tmp_path):
    page, folder = app.trial(app.course("Linked")), app.root / "trials/linked-trial-1"
    (tmp_path / "secret").write_text("SECRET")
    (folder / "private/tickets.csv").unlink()
    (folder / "private/tickets.csv").symlink_to(tmp_path / "secret")
    assert app.get(f"{page.path}/private/tickets.csv").status == 404
    folder.rename(tmp_path / "moved")
    folder.symlink_to(tmp_path / "moved")
    assert app.get(page.path).status == 404 and "linked-trial-1" not in app.get("/").text
    (app.root / "linked").symlink_to(tmp_path)
    assert "through a link" in app.commit("/drafts/linked").text and not (tmp_path / "audit.duckdb").exists()


def test_users_text_stays_text(app):
    cell = '"' + HOSTILE.replace('"', '""') + '"'
    people = (
        PEOPLE.replace("Person ", HOSTILE.replace('"', "") + " ").replace("female", cell).replace("can attend", cell)
    )
    draft = app.assembly(HOSTILE, people, f"feature,value,min,max\ngender,{cell},2,3\ngender,male,1,2\n")
    pages = [app.get(f"{draft}/{step}") for step in ("files", "check", "balance", "start", "delete")]
    pages.append(app.post(f"{draft}/check", {"instance.size": HOSTILE}))
    app.post(f"{draft}/check", {"instance.size": 4})
    pages.append(waiting := app.commit(draft, when="ceremony", ceremony=HOSTILE))
    pages.append(app.post(f"{waiting.path}/draw", {"seed": HOSTILE}))
    pages += [app.get(path) for path in (f"{waiting.path}/declined", f"{waiting.path}/verify", "/", "/verify")]
    for page in pages:
        assert HOSTILE in page.text, page.path
        assert b"<img src=x" not in page.body and b"<script>" not in page.body, page.path


def test_every_answer_has_a_strict_policy(app, run):
    for answer in (app.get("/"), app.get(run[0]), app.get("/nowhere"), app.get("/static/app.js"), app.raw("GET", "/")):
        policy = dict(part.strip().split(" ", 1) for part in answer.headers["Content-Security-Policy"].split(";"))
        assert set(policy.values()) == {"'self'", "'none'"}
        assert [policy[key] for key in ("default-src", "frame-ancestors", "base-uri")] == ["'none'"] * 3
        assert (answer.headers["X-Content-Type-Options"], answer.headers["Cache-Control"]) == ("nosniff", "no-store")


def test_a_strangers_report_is_never_served(app, run):
    forged = b"<script>STRANGER</script>"
    theirs = app.root / "theirs"
    theirs.mkdir()
    files = {"audit.duckdb": (run[1] / "audit.duckdb").read_bytes(), "report.html": forged}
    for name, content in files.items():
        (theirs / name).write_bytes(content)
    verdict = app.post("/verify", files={"bundle": ("b.zip", zipped(files))})
    assert "Verification failed" in verdict.text and forged not in verdict.body
    assert app.get(f"{verdict.path}/draw-1/report.html").status == app.get("/theirs/report.html").status == 404
    assert "no record of a draw" in app.post("/verify", files={"bundle": ("report.html", forged)}).text
    report = app.get(f"/runs/{app.state.workspace.run_at(theirs).id}/public/report.html")
    assert b"STRANGER" not in report.body and b"<html" in report.body
    for answer in (report, app.get("/checker")):
        assert answer.headers["Content-Type"] == "application/octet-stream"
        assert answer.headers["Content-Disposition"].startswith("attachment")
        assert answer.headers["Content-Security-Policy"].endswith("sandbox")


def test_the_public_bundle_holds_nothing_private_whatever_lies_in_the_folder(app, fwi, tmp_path):
    page, folder = app.trial(app.course("Messy")), app.root / "trials/messy-trial-1"
    personal = (folder / "private/assignment.csv").read_bytes()
    assert b"@example.org" in personal
    for name in ("calls.csv", "assignment.csv", "commitment.tsr"):
        (folder / name).write_bytes(personal)
    (folder / "chances.csv").unlink()
    (folder / "chances.csv").symlink_to(folder / "private/people.csv")
    with zipfile.ZipFile(io.BytesIO(app.get(f"{page.path}/public/bundle.zip").body)) as bundle:
        public = {"audit.duckdb", "commitment.txt", "report.html", "result.json", "chances.csv", "assignment.csv"}
        assert set(bundle.namelist()) == public
        assert not any(b"@example.org" in bundle.read(name) for name in public)
        bundle.extractall(tmp_path / "bundle")
    fwi("verify", tmp_path / "bundle")


def test_a_draft_keeps_personal_data_under_private(app):
    folder = app.root / app.course("Tidy").lstrip("/")
    holding = [path for path in everything(folder) if path.is_file() and b"@example.org" in path.read_bytes()]
    assert holding == [folder / "private/form.csv"]
    assert (folder / "private").stat().st_mode & 0o077 == 0
