"""The commands of the guides in docs/, as a reader would paste them."""

import json
import os
import re
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"


def commands_of(guide):
    return re.findall(r"```sh\n(.*?)```", (DOCS / f"{guide}.md").read_text(), re.DOTALL)


def command_with(words, guide="live"):
    return next(block for block in commands_of(guide) if words in block)


def json_in(guide, words):
    blocks = re.findall(r"```json\n(.*?)```", (DOCS / f"{guide}.md").read_text(), re.DOTALL)
    return json.loads(next(block for block in blocks if words in block))


def shell_environment(build):
    return os.environ | {"PATH": f"{build}:{os.environ['PATH']}", "no_proxy": "*"}
