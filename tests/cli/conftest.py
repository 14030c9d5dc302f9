import json
from types import SimpleNamespace

import pytest

from core.cli import main


@pytest.fixture
def run(capsys):
    def command(*arguments):
        try:
            code = main([*map(str, arguments)])
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err, data=json.loads(out) if out.startswith("{") else None)

    return command
