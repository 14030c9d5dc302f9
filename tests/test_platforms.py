"""What differs on other systems, as far as it can be played on this one."""

import io
import os
import runpy
import shutil
import subprocess
import sys

import pytest

from core.cli import main
from core.files.workbooks.watching import watched_output
from tests.studies import ROOT


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize("command", ["", "solve", "import", "evaluate", "risk", "sweep", "parts"])
def test_help_is_printed_in_a_narrow_code_page(monkeypatch, command, encoding):
    monkeypatch.setattr(sys, "stdout", out := io.TextIOWrapper(io.BytesIO(), encoding, write_through=True))
    monkeypatch.setattr("argparse.ArgumentParser.format_help", lambda parser: f"{parser.format_usage()} λ, Φ and Δ")
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--help"])
    assert out.buffer.getvalue().startswith(f"usage: secondsource {command}".encode())


def test_a_reader_is_ended_past_its_memory_or_its_time_without_the_systems_help():
    def output(code, seconds=60):
        return watched_output([sys.executable, "-S", "-c", code], b"given", seconds, 100 * 2**20)

    assert output("print(input(), end='')") == b"given"
    assert output("import time; full = b'x' * 2**27; time.sleep(20); print('unseen')") is None
    assert output("import time; time.sleep(20); print('unseen')", seconds=0) is None
    assert output("print('half'); raise SystemExit(1)") is None


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    """`launch(*arguments)` runs a copy of `run` as on Windows, and gives the programs that it would have started."""
    for name in "run", "requirements.txt", "requirements-dev.txt":
        shutil.copy(ROOT / name, tmp_path)
    started = []

    class Program(subprocess.Popen):
        def __init__(self, command, **_):
            started.append(command)
            self.returncode, self.stdin, self.stdout, self.stderr = 7 * ("core" in command), None, None, None
            if "venv" in command:
                (tmp_path / ".venv" / "Scripts").mkdir(parents=True)
                (tmp_path / ".venv" / "Scripts" / "python.exe").touch()

    def launch(*arguments, platform="win-amd64"):
        started.clear()
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as end:
            patch.setattr(sys, "platform", "win32")
            patch.setattr("sysconfig.get_platform", lambda: platform)
            patch.setattr(subprocess, "Popen", Program)
            patch.setattr(os, "environ", {})
            runpy.run_path(str(tmp_path / "run"))["main"](list(arguments))
        return end.value.code, started

    monkeypatch.chdir(tmp_path)
    return launch


def test_on_windows_the_launcher_makes_an_environment_once_and_passes_on_arguments_and_exit_code(launcher, tmp_path):
    python = str(tmp_path / ".venv" / "Scripts" / "python.exe")
    code, (environment, install, solve) = launcher("solve", "my list.xlsx")
    assert (environment[1:3], install[:4]) == (("-m", "venv"), [python, "-m", "pip", "install"])
    assert (code, solve) == (7, (python, "-P", "-m", "core", "solve", "my list.xlsx"))
    assert len(launcher()[1]) == 1
    _, (install, tests) = launcher("test", "-x")
    assert (install[-1], tests[2], tests[-1]) == (str(tmp_path / "requirements-dev.txt"), "pytest", "-x")


def test_on_windows_on_arm_the_launcher_names_the_python_that_works(launcher):
    message, started = launcher(platform="win-arm64")
    assert ("x64 edition" in message, started) == (True, [])
