"""Collect each notebook as one test, and offer the folder of real data to the tests that want it."""

import os
import shutil
from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

from tools import executed

matplotlib.use("Agg")
os.environ["CLOCKEST_PROGRESS"] = "0"  # or what a test prints would depend on how long it took
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder named by CLOCKEST_DATA. Tests that need it skip without it."""
    folder = os.environ.get("CLOCKEST_DATA")
    if not folder:
        pytest.skip("CLOCKEST_DATA does not name a folder of real clock data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def cannot_look():
    """Skip a test of pages that cannot be looked at, or fail it if CLOCKEST_REQUIRE_BROWSER is set."""
    return pytest.fail if os.environ.get("CLOCKEST_REQUIRE_BROWSER") else pytest.skip


@pytest.fixture(scope="session")
def program():
    """Finds one of the programs that `make programs` unpacks. Without it a test skips, or fails if they are required."""

    def find(name: str) -> str:
        root = Path(__file__).parent / "_build/debian/usr"
        found = shutil.which(name, path=os.pathsep.join([f"{root}/bin", f"{root}/sbin"])) or shutil.which(
            name
        )
        give_up = pytest.fail if os.environ.get("CLOCKEST_REQUIRE_PROGRAMS") else pytest.skip
        return found or give_up(f"{name} is not installed. Run make programs.")

    return find


@pytest.fixture(scope="module")
def browser(cannot_look):
    """Headless Chromium, for `tools.browser.visit`."""
    from tools.browser import chromium, find_chromium

    if not find_chromium():
        cannot_look("Chromium is not installed")
    with chromium() as started:
        yield started


def pytest_collect_file(parent, file_path):
    if file_path.suffix == ".ipynb":
        return Notebook.from_parent(parent, path=file_path)
    return None


class Notebook(pytest.File):
    def collect(self):
        yield Cells.from_parent(self, name="cells")


class Cells(pytest.Item):
    def runtest(self):
        executed.run(self.path)

    def repr_failure(self, excinfo):
        excinfo.traceback = excinfo.traceback.filter(lambda entry: "site-packages" not in str(entry.path))
        return excinfo.getrepr(style="short", tbfilter=False)

    def reportinfo(self):
        return self.path, 0, self.path.name
