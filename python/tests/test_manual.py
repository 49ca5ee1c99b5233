"""Runs the manual's Python as it is written, outside the checkout."""

import re
import subprocess
import sys

from conftest import REPOSITORY


def run_examples(folder, *pages):
    """Also holds each `print(...)  # text` whose comment ends in a digit to that text."""
    text = "".join((REPOSITORY / page).read_text() for page in pages)
    code = "".join(re.findall(r"^```python\n(.*?)^```", text, re.M | re.S))
    ran = subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    promised = re.findall(r"^print\(.*\) +# (.*\d)$", code, re.M)
    assert promised
    assert set(promised) <= set(ran.stdout.splitlines())


def test_the_readme(tmp_path):
    run_examples(tmp_path, "README.md")


def test_the_python_page(tmp_path):
    run_examples(tmp_path, "README.md", "docs/python.md")
    assert (tmp_path / "plan.html").exists()
