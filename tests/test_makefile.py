import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
@pytest.mark.parametrize("minor", [9, 15])
def test_make_demo_under_another_python_says_so_and_leaves_nothing(tmp_path, minor):
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    python = tmp_path / "other_python.py"
    python.write_text(f"import sys\nsys.version_info = (3, {minor}, 0)\nexec(sys.argv[2])\n")
    done = subprocess.run(["make", "demo", f"PYTHON={sys.executable} {python}"], cwd=tmp_path, capture_output=True)
    assert done.returncode
    assert f"needs Python 3.11 to 3.14, and this is 3.{minor}." in done.stderr.decode()
    assert not (tmp_path / ".venv").exists()
