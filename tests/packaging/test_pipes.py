"""A command whose output is cut short, as by `| head`, stops without a traceback."""

import os
import subprocess
import sys

import pytest


@pytest.mark.skipif(os.name == "nt", reason="Windows reports a closed pipe as another error")
@pytest.mark.parametrize(
    "command",
    ["reproduce", "solve four-unit --power 200 --heat 115", "lab mine --copy-only"],
)
def test_a_closed_pipe_ends_a_command_quietly(tmp_path, command):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        result = subprocess.run(
            [sys.executable, "-m", "chped_lib", *command.split()],
            cwd=tmp_path,
            stdout=pipe,
            stderr=subprocess.PIPE,
        )
    assert result.returncode == 141
    assert b"Error" not in result.stderr
