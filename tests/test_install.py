"""A wheel and a git URL each give a working package, outside the checkout and with no Node."""

import json
import sys
import zipfile
from pathlib import Path

import pytest

import knuth_widget as kw
from tests.installation import ROOT, UV, installation, run


@pytest.fixture
def installed(tmp_path_factory):
    return installation(tmp_path_factory)


def notebooks(folder):
    return {each.name: each.read_bytes() for each in folder.glob("*.ipynb")}


@pytest.mark.install
def test_the_wheel_works_without_jupyterlab(installed, tmp_path):
    use = installed.first_use
    assert Path(use.pop("file")).is_relative_to(installed.folder / "env")
    bundle = (ROOT / "knuth_widget" / "_scenes" / "static" / "explorer.js").read_text("utf-8")
    expected = {"bins": 9, "is_typed": True, "has_page": True, "has_jupyter": False}
    assert use == expected | {"bundle": bundle}
    assert "1 column" in installed.run("knuth-widget", "t.csv", cwd=installed.folder)
    installed.run("knuth-widget", "--lessons", "course", cwd=tmp_path)
    assert notebooks(tmp_path / "course") == notebooks(ROOT / "notebooks")


@pytest.mark.install
def test_a_git_url_installs_the_same_files(installed, tmp_path):
    source = f"git+{installed.clone.as_uri()}"
    run(UV, "pip", "install", "-q", "-p", sys.executable, "--no-deps", "--target", tmp_path, source)
    with zipfile.ZipFile(installed.wheel) as wheel:
        names = [name for name in wheel.namelist() if ".dist-info/" not in name]
        assert any("labextensions/knuth-widget/static/remoteEntry" in name for name in names)
        for name in names:
            assert (tmp_path / name.split(".data/data/")[-1]).read_bytes() == wheel.read(name)


def test_the_extension_has_the_packages_version():
    extension = json.loads((ROOT / "js" / "lab" / "prebuilt" / "package.json").read_text())
    assert extension["version"] == kw.__version__


@pytest.mark.parametrize("folder", ["js", "js/lab"])
def test_the_lock_files_work_with_any_registry(folder):
    packages = json.loads((ROOT / folder / "package-lock.json").read_text())["packages"]
    assert [name for name, package in packages.items() if "resolved" in package] == []
