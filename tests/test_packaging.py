"""The installed product, away from the checkout. Its dependencies are the test environment's."""

import ast
import os
import shutil
import subprocess
import sys
from urllib.request import urlopen

import pytest

from tests.support import ROOT, dashboard, post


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


@pytest.mark.parametrize("source", [wheel, git_url])
def test_installed_product_runs_outside_the_checkout(source, tmp_path):
    site = tmp_path / "site"
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    python("-m", "pip", "install", *offline, "--target", site, source(tmp_path / "source"))
    assert {path.name.split("-")[0] for path in site.iterdir()} == {"bin", "uwbarray"}

    away = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    assert python("-c", "import uwbarray.core as c; print(c.Scenario().count)", **away) == "2\n"
    with dashboard([str(next((site / "bin").iterdir()))], **away) as (address, _):
        for path in ("assets/page.css", "assets/page/server.mjs", "plotly.min.js"):
            with urlopen(address + path) as response:
                assert len(response.read()) > 500
        assert post(address + "api/view", {})["array"]["width"] == 31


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
            },
        ),
        ("formats", {"dash", "layouts", "callbacks", "pickle"}),
        ("layouts", {"callbacks", "formats"}),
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
