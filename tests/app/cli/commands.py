import json

from click.testing import CliRunner

from lotsmith.cli.main import lotsmith as command


def run(*words):
    return CliRunner().invoke(command, list(map(str, words)), catch_exceptions=False)


def answer(*words):
    done = run(*words, "--json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)
