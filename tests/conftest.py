import gc
import os
import shutil
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from converter.cli.app import run

common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", derandomize=True, max_examples=100, **common)
settings.register_profile("thorough", max_examples=1200, **common)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))
# Many tests start the command. Without cached bytecode, each start would compile the package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# Tests expect English, whatever the developer reads.
os.environ.pop("ENOTICE_LANGUAGE", None)
os.environ["LANGUAGE"] = "en"


def pytest_collection_finish():
    """Otherwise the garbage collector walks through all libraries and cases again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_sessionfinish():
    """Pytest collects garbage several times before it ends."""
    gc.freeze()


class Result(NamedTuple):
    status: int
    data: bytes
    err: str

    @property
    def out(self):
        return self.data.decode()


@pytest.fixture
def cli(capsysbinary, tmp_path, monkeypatch):
    """The command, run within this process and in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        with pytest.raises(SystemExit) as stop:
            run([str(argument) for argument in arguments])
        out, err = capsysbinary.readouterr()
        assert b"internal fault" not in err
        return Result(stop.value.code, out, err.decode())

    return call


@pytest.fixture(scope="session")
def browser():
    path = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge"))), None
    )
    if path is None:
        pytest.skip("no Chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)
