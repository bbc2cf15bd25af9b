"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
from itertools import pairwise
from pathlib import Path

import pytest

from lotsmith.cli.main import lotsmith as command
from tests.app.cli.commands import run

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"(?:`([\w.]+)`[^`]*:\n\n)?^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
STARTS_THESE_TESTS = (["./run"], ["./run", "test"])


def text_of(page):
    return page.read_text(encoding="utf-8")


def run_line(line):
    words = shlex.split(line, comments=True)
    if words in STARTS_THESE_TESTS:
        return ""
    assert words[0] in ("lotsmith", "./run")
    done, status = run(*words[1:]), re.search(r"# exit status (\d)", line)
    assert done.exit_code == (int(status[1]) if status else 0), f"{line}\n{done.output}"
    for flag, target in pairwise(words):
        assert flag not in ("--out", "--save") or Path(target).exists()
    return done.output


@pytest.mark.parametrize("page", [p for p in PAGES if "```" in text_of(p)], ids=lambda p: p.stem)
def test_every_example_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks, printed = FENCE.findall(text_of(page)), ""
    assert 2 * len(blocks) == text_of(page).count("```")
    for name, language, code in blocks:
        if language == "sh":
            printed = "".join(map(run_line, code.splitlines()))
        elif language == "python":
            exec(code, {})
        elif name:
            Path(name).write_text(code, encoding="utf-8")
        else:
            assert set(code.splitlines()) <= set(printed.splitlines())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_link_leads_to_a_file_and_its_heading(page):
    for file, heading in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / file if file else page
        assert target.is_file()
        if heading:
            titles = re.findall(r"^#+ (.+)", text_of(target), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]


@pytest.mark.parametrize("contents", ["README.md", "docs/index.md"])
def test_the_contents_list_every_page(contents):
    pages = {page.name for page in PAGES} - {"README.md", "index.md"}
    assert pages <= set(re.findall(r"([\w-]+\.md)\)", text_of(ROOT / contents)))


def test_every_flag_is_in_the_manual_and_the_manual_has_no_other():
    commands = [command, *command.commands.values()]
    flags = {flag for each in commands for option in each.params for flag in option.opts}
    named = set(re.findall(r"(?<![\w!-])--[a-z][a-z-]+", "".join(map(text_of, PAGES))))
    assert named - {"--help", "--quick", "--seconds"} == {
        flag for flag in flags if flag.startswith("--")
    }
