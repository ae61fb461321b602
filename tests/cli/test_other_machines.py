"""What Windows and macOS do differently, as far as it can be simulated."""

import os
import shlex
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import fwi as library
from fwi.reports import shell
from fwi.runs import folder as folders
from tests.support import result_of

LOTTERY = "solution,value,probability\nŁódź,1,0.5\n東京,3,0.5\n"


def test_data_on_a_cp1252_pipe_is_utf8(fwi, write):
    fwi("+experiment=explicit", f"instance.solutions={write('table.csv', LOTTERY)}", "out=run")
    command = [sys.executable, "-m", "fwi", "sql", "SELECT id FROM chances ORDER BY id", "run", "--format", "csv"]
    out = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True).stdout
    assert out.decode("utf-8").split() == ["id", "Łódź", "東京"]


def test_a_closed_pipe_ends_quietly(fwi):
    fwi("+experiment=explicit", "out=run")
    command = [sys.executable, "-m", "fwi", "sql", "FROM range(300000)", "run", "--format", "csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141


def test_no_file_is_read_in_the_locales_encoding(tmp_path):
    code = "from fwi.cli.main import main; assert main(['+experiment=goods', 'out=a']) == main(['verify', 'a']) == 0"
    flags = ["-X", "warn_default_encoding", "-W", "always::EncodingWarning"]
    done = subprocess.run([sys.executable, *flags, "-c", code], cwd=tmp_path, capture_output=True, check=True)
    assert os.fsencode(Path(library.__file__).parent) not in done.stderr


@pytest.mark.parametrize("held", ["report.html", "audit.duckdb", "selected.csv"])
def test_a_file_held_open_is_named_and_nothing_is_lost(fwi, monkeypatch, held):
    for name in ("run", "free"):
        fwi("commit", "+experiment=invitations", "beacon.source=dice", f"out={name}")
    replace = os.replace

    def unless_held(source, target):
        if Path(target).name == held:
            raise PermissionError(13, "Access is denied", str(source), 5, str(target))
        replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", unless_held)
        error = fwi("draw", "run", "--seed", "1", status=2).err
    assert f"{held}: it is read-only, or open in another program" in error
    assert Path("run/result.json").exists() == (held != "audit.duckdb")
    for name in ("run", "free"):
        fwi("draw", name, "--seed", "1")
    assert result_of("run") == result_of("free") and library.verify("run").ok
    names = [{path.relative_to(name) for path in Path(name).rglob("*")} for name in ("run", "free")]
    assert names[0] == names[1]


def test_a_printed_command_works_in_a_posix_shell(fwi):
    last = fwi("+experiment=explicit", "out=it's $HOME; *").out.splitlines()[-1]
    assert shlex.split(last.partition(": ")[2]) == ["fwi", "verify", "it's $HOME; *"]


@pytest.mark.parametrize(
    ("word", "in_cmd", "in_powershell"),
    [
        (r"C:\draws\round-1", r"C:\draws\round-1", r"C:\draws\round-1"),
        (r"My Documents\Jo's draw", '"My Documents\\Jo\'s draw"', '"My Documents\\Jo\'s draw"'),
        ("a,b&c", '"a,b&c"', '"a,b&c"'),
        ("Jo's $5", '"Jo\'s $5"', "'Jo''s $5'"),
        ("%PATH%", '""^%"PATH"^%""', '"%PATH%"'),
        ("a b\\", '"a b\\\\"', '"a b\\\\"'),
    ],
)
def test_a_printed_command_is_quoted_for_windows(monkeypatch, word, in_cmd, in_powershell):
    monkeypatch.setattr(shell, "_is_windows_shell", lambda: True)
    monkeypatch.setenv("PROMPT", "$P$G")
    assert shell.command_line("fwi", word) == f"fwi {in_cmd}"
    monkeypatch.delenv("PROMPT")
    assert shell.command_line("fwi", word) == f"fwi {in_powershell}"


def test_a_folders_lock_admits_one_at_a_time_and_leaves_no_file(tmp_path):
    inside, seen = [], []

    def enter():
        for _ in range(100):
            with folders.locked(tmp_path):
                inside.append(1)
                os.stat(tmp_path)
                seen.append(len(inside))
                inside.pop()

    threads = [threading.Thread(target=enter) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert seen == [1] * 400 and not list(tmp_path.iterdir())


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
def test_a_terminal_gets_a_styled_table_and_a_bar_and_markup_stays_text():
    code = """
import time
from fwi.cli import console
from fwi.core.progress import stage, status
from fwi.reports.terminal import table_lines
console._QUIET_SECONDS = 0
with console.showing_progress(), stage("Planning", 4) as advance:
    advance(1); status("[red]best 1"); time.sleep(0.7)
print(*table_lines(["name", "n"], [["[bold]x[/bold]", "1"]]), sep="\\n")
"""
    ours, theirs = os.openpty()
    environment = os.environ | {"TERM": "xterm", "PYTHONIOENCODING": "utf-8", "NO_COLOR": ""}
    subprocess.run([sys.executable, "-c", code], stdout=theirs, stderr=theirs, env=environment, check=True)
    shown = os.read(ours, 10**5).decode()
    os.close(ours), os.close(theirs)
    assert all(part in shown for part in ("25%", "[red]best 1", "─", "[bold]x[/bold]"))
