"""The installed product, away from the checkout. Its dependencies are the test environment's."""

import ast
import os
import re
import shutil
import subprocess
import sys
from urllib.request import urlopen

import pytest

import core
from benchmarks.client import Client
from benchmarks.processes import GUNICORN, serving
from hatch_build import FOLDERS
from tests.support import ROOT, dashboard


def python(*arguments, **options):
    done = subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, text=True, **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def wheel(folder):
    python("-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    if not shutil.which("git"):
        pytest.skip("git is not on PATH")
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "tests", "__pycache__"))
    identity = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@localhost",
        "-c",
        "commit.gpgsign=false",
    ]
    for command in (["init", "-q"], ["add", "."], [*identity, "commit", "-qm", "Snapshot"]):
        subprocess.run(["git", *command], cwd=folder, check=True)
    return f"git+{folder.as_uri()}"


def installed(source, folder):
    """Options that run a process beside a user's own core.py and app.py, far from the checkout."""
    site = folder / "site"
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    python("-m", "pip", "install", *offline, "--target", site, source(folder / "source"))
    assert {path.name.split("-")[0] for path in site.iterdir()} == {"bin", "uwbarray"}
    assert (site / "uwbarray" / "py.typed").exists()
    for name in ("api", "app", *FOLDERS):
        (folder / f"{name}.py").write_text("raise SystemExit('a file of the user was imported')")
    plain = {name: value for name, value in os.environ.items() if "_NUM_THREADS" not in name}
    cache = {"UWBARRAY_CACHE": str(folder / "cache")}
    return {"cwd": folder, "env": plain | cache | {"PYTHONPATH": str(site)}}


@pytest.fixture(scope="module")
def away(tmp_path_factory):
    return installed(wheel, tmp_path_factory.mktemp("user"))


def assert_serves(address):
    with urlopen(address + "assets/gate.js") as response:
        assert len(response.read()) > 500
    drawn = Client.over_http(address).settled({})
    assert drawn["pattern-plot"]["figure"]["data"][0]["name"] == "full-wave"


@pytest.mark.slow
def test_command_is_installed_from_a_git_address(tmp_path):
    options = installed(git_url, tmp_path)
    with dashboard([str(next((tmp_path / "site/bin").iterdir()))], **options) as (address, _):
        assert_serves(address)


def test_module_serves_under_a_base_path(away):
    options = away | {"env": away["env"] | {"DASH_URL_BASE_PATHNAME": "/class/lab/"}}
    with dashboard([sys.executable, "-m", "uwbarray"], **options) as (address, _):
        assert address.endswith("/class/lab/")
        assert_serves(address)


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn needs POSIX")
def test_gunicorn_serves_the_package(away):
    with serving([*GUNICORN[:-1], "uwbarray.app:server"], **away) as (address, _):
        assert_serves(address)


def test_every_module_loads_once_under_one_name(away):
    script = """
import importlib, pkgutil, sys, uwbarray
path = list(sys.path)
for module in pkgutil.walk_packages(uwbarray.__path__, "uwbarray."):
    if module.name != "uwbarray.__main__":
        importlib.import_module(module.name)
ours = [name for name, module in sys.modules.items() if uwbarray.__path__[0] in repr(module)]
print(uwbarray.__version__, sys.path == path, {name.split(".")[0] for name in ours})
"""
    assert python("-c", script, **away) == f"{core.__version__} True {{'uwbarray'}}\n"


@pytest.mark.slow
def test_examples_of_the_api_page_run(away):
    text = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    examples = re.findall("```python\n(.*?)```", text, re.DOTALL)
    no_browser = "import webbrowser; webbrowser.open = lambda address: True"
    ending = "print(exact.gain.max() > 1, 'and the process goes on')"
    printed = python("-c", "\n".join([no_browser, *examples, ending]), **away)
    assert printed.endswith("True and the process goes on\n")
    for name in ("row.json", "row.s3p", "patterns.zip", "review.html"):
        assert (away["cwd"] / name).stat().st_size > 100


def test_api_has_the_disk_cache_and_one_blas_thread_only_while_it_computes(away):
    script = """
import threadpoolctl, uwbarray
from uwbarray.core.progress import watch_progress
threadpoolctl.threadpool_limits(2)
threads = lambda: {each["num_threads"] for each in threadpoolctl.threadpool_info()}
before, during = threads(), set()
with watch_progress(lambda _: during.update(threads())):
    uwbarray.core.network(uwbarray.Scenario(frequency_ghz=1.234))
uwbarray.serve(show=False)
print(during <= {1}, threads() == before)
"""
    cached = len(list(away["cwd"].glob("cache/*/*.npz")))
    assert python("-c", script, **away) == "True True\n"
    assert len(list(away["cwd"].glob("cache/*/*.npz"))) == cached + 1


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        (
            "core",
            {
                "dash",
                "flask",
                "plotly",
                "pandas",
                "os",
                "pathlib",
                "core",
                "formats",
                "layouts",
                "callbacks",
                "views",
                "runtime",
                "threadpoolctl",
            },
        ),
        ("formats", {"dash", "layouts", "views", "callbacks", "pickle"}),
        ("layouts", {"callbacks", "views", "formats"}),
        ("views", {"callbacks", "commands", "dash"}),
    ],
)
def test_imports_point_one_way(folder, forbidden):
    imported = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    assert "numpy" in imported
    assert not imported & forbidden
