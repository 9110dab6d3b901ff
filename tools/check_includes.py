"""Checks that includes run one way: as docs/architecture.md lists them, and never in a circle."""

import graphlib
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MAY_INCLUDE = {
    "driver": set(),
    "pqdif": set(),
    "hls": {"driver"},
    "host": {"driver", "pqdif"},
    "rest": {"host"},
    "sim": {"driver", "hls", "host"},
    "app": {"driver", "pqdif", "host", "rest", "sim"},
}
MADE_OF_PARTS = ("host", "sim")


def part_of(path: str) -> str:
    folders = path.split("/")[:-1]
    return "/".join(folders[: 2 if folders[0] in MADE_OF_PARTS else 1])


def findings(sources: dict[str, str]) -> list[str]:
    """`sources` has the text of each file, by its path."""
    found = []
    uses: dict[str, set[str]] = defaultdict(set)
    for path, text in sources.items():
        folder = path.split("/")[0]
        for included in re.findall(r'^#include "([^"]+/[^"]+)"', text, re.MULTILINE):
            if included.split("/")[0] not in MAY_INCLUDE[folder] | {folder}:
                found.append(f"{path}: {folder}/ may not include {included}")
            elif part_of(included) != part_of(path):
                uses[part_of(path)].add(part_of(included))
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        found.append("these include each other: " + " <- ".join(error.args[1]))
    return found


def main() -> int:
    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard", *MAY_INCLUDE]
    paths = subprocess.check_output(listing, cwd=ROOT, text=True).splitlines()
    sources = [path for path in paths if re.search(r"\.[ch](pp)?$", path)]
    found = findings({path: (ROOT / path).read_text() for path in sources})
    print("\n".join(found) or f"The includes of {len(sources)} files run one way")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
