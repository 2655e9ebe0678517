"""The manual's examples run as a reader would run them, each page's in a folder of its own.

A block marked `file=NAME` is saved, `python` runs on CPython, and in `sh` the `midge` commands run,
with "sim" standing in for a board. `python board` runs on MicroPython's unix port, where it sees
only the files that `mpremote cp` has put there. A comment after a print or a command is its output.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(.*?)\n(.*?)^```", re.MULTILINE | re.DOTALL)
RUNNABLE = [
    page for page in PAGES if re.search("^```python|^midge ", page.read_text("utf-8"), re.M)
]


def without_a_board(line):
    words = shlex.split(line.replace("--port auto", "--port sim"), comments=True)[1:]
    return [*words, "--help"] if words[0] == "flash" else words  # tests/pico flashes for real


def assert_prints_what_it_promises(program, output):
    promised = re.findall(r"^ *print\(.*\)  # (.*)", program, re.MULTILINE)
    assert promised, "an example must show a result"
    assert [line for line in output.splitlines() if line in promised] == promised, output


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, micropython, midge_command):
    computer, board = tmp_path / "computer", tmp_path / "board"
    computer.mkdir()
    board.mkdir()
    programs = {"": "", "board": ""}
    for language, mark, text in BLOCK.findall(page.read_text("utf-8")):
        if mark.startswith("file="):
            (computer / mark.removeprefix("file=")).write_text(text)
        elif language == "python":
            programs[mark] += text.replace('Board("auto")', 'Board("sim")')
        elif language == "sh":
            for line in re.findall("^midge .*", text, re.MULTILINE):
                result = midge_command(*without_a_board(line), cwd=computer)
                assert line.partition("  # ")[2] in result.stdout
            for name in re.findall(r"^mpremote cp (\S+) :$", text, re.MULTILINE):
                shutil.copy(computer / name, board)
    if program := programs["board"]:
        assert_prints_what_it_promises(program, micropython(program, cwd=board))
    if program := programs[""]:
        command = [sys.executable, "-c", program]
        output = subprocess.check_output(command, cwd=computer, text=True)
        assert_prints_what_it_promises(program, output)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall("^#+ (.*)", path.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]
