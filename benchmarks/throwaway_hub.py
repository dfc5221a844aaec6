"""Set up the hub of docs/hub.md in a temporary folder, with accounts that last as long as it."""

import ctypes
import os
import re
import secrets
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

KIT = Path(__file__).resolve().parent.parent
sys.path.append(str(KIT / "tests"))
from support.jupyterlab_driver import free_port, wait_for  # noqa: E402
from support.recipes import blocks  # noqa: E402

PR_SET_CHILD_SUBREAPER = 36
STOPS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
# All that the trial adds to the recipe: free ports.
EXTRA = """
c.JupyterHub.bind_url = "http://127.0.0.1:{}"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{}"
"""


class TrialError(Exception):
    """The trial cannot go on, or the recipe has failed it."""


@dataclass(frozen=True)
class Account:
    name: str
    password: str
    home: Path


@dataclass(frozen=True)
class Hub:
    address: str
    accounts: list[Account]
    process: psutil.Process
    versions: str


@contextmanager
def throwaway_hub(students: int, python: Path) -> Iterator[Hub]:
    """Follow the recipe. Whatever happens, end what was started and remove what was made."""
    # A server that outlives the hub then becomes our child, and so can still be found and ended.
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    for stop in STOPS:
        signal.signal(stop, _interrupt)
    with ExitStack() as undo:
        folder = Path(undo.enter_context(tempfile.TemporaryDirectory(prefix="hub")))
        folder.chmod(0o755)
        try:
            accounts = [_add_account(folder, undo) for _ in range(students)]
            _require_runnable(python, accounts[0])
            yield _start(folder, python, accounts)
        except Exception:
            if (log := folder / "hub.log").exists():
                lines = log.read_text("utf-8").splitlines()
                odd = [x for x in lines if not re.match(r"\[I |  copied |.*ConfigProxy.*info", x)]
                print("From the hub's log:", *odd[:200], sep="\n", file=sys.stderr)
            raise
        finally:
            _ignore_stops()
            _end_descendants()


def _ignore_stops() -> None:
    for stop in STOPS:
        signal.signal(stop, signal.SIG_IGN)


def _interrupt(*_: object) -> None:
    _ignore_stops()  # a second Ctrl+C must not cut the clearing up short
    raise KeyboardInterrupt


def _run(*command: object, text: str = "", **environment: str) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(
        words, input=text, cwd=KIT, env=os.environ | environment, capture_output=True, text=True
    )
    if done.returncode:
        raise TrialError(f"{words[0]} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout


def _add_account(folder: Path, undo: ExitStack) -> Account:
    """Its home is open to all, as some systems make it, so privacy is left to the recipe."""
    name = f"chped{secrets.token_hex(4)}"
    account = Account(name, secrets.token_hex(16), folder / name)
    held = signal.pthread_sigmask(signal.SIG_BLOCK, STOPS)  # until we have noted to remove it
    try:
        _run("useradd", "--no-log-init", "--create-home", "--home-dir", account.home, name)
        undo.callback(_run, "userdel", name)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, held)
    account.home.chmod(0o755)
    _run("chpasswd", text=f"{name}:{account.password}")
    return account


def _require_runnable(python: Path, account: Account) -> None:
    code = "import ensurepip, sys; sys.exit(sys.version_info < (3, 11))"
    try:
        _run("runuser", "-u", account.name, "--", python, "-I", "-c", code)
    except TrialError:
        raise TrialError(
            f"{python} is not a Python 3.11 or later, with venv, that every account can run. "
            "Name one with --python."
        ) from None


def _start(folder: Path, python: Path, accounts: list[Account]) -> Hub:
    prefix, ports = folder / "env", [free_port() for _ in range(3)]
    install, start = (x.replace("/opt/chped", str(prefix)) for x in blocks("hub.md", "sh")[:2])
    (scratch := folder / "scratch").mkdir()
    places = ("TMPDIR", "PIP_CACHE_DIR", "npm_config_cache", "JUPYTER_CONFIG_DIR")
    caches = dict.fromkeys(places, str(scratch))  # so that nothing is left in root's home
    _run("sh", "-ec", install.replace("python3", '"$PYTHON"', 1), PYTHON=str(python), **caches)
    names = "\n".join(account.name for account in accounts)
    (prefix / "hub/students.txt").write_text(names, encoding="utf-8")
    config = blocks("hub.md", "python")[0] + EXTRA.format(*ports)
    (prefix / "hub/jupyterhub_config.py").write_text(config, encoding="utf-8")
    with (folder / "hub.log").open("wb") as log:
        hub = subprocess.Popen(["sh", "-ec", start], stdout=log, stderr=log, start_new_session=True)

    def ready() -> bool:
        if hub.poll() is not None:
            raise TrialError("The hub stopped as it started.")
        return "JupyterHub is now running" in (folder / "hub.log").read_text("utf-8")

    wait_for(ready, "the hub")
    installed = _run(prefix / "bin/pip", "freeze").split()
    versions = [x for x in installed if x.startswith(("jupyterhub=", "jupyterlab=", "ipykernel="))]
    address = f"http://127.0.0.1:{ports[0]}"
    return Hub(address, accounts, psutil.Process(hub.pid), ", ".join(versions).replace("==", " "))


def _end_descendants() -> None:
    while left := psutil.Process().children(recursive=True):
        for process in left:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        psutil.wait_procs(left, timeout=5)
