"""Runs clang-tidy on every source file that has not already passed with the same contents.

The key of a result covers the file, the project's headers that it includes, its flags, the
configuration and the version of clang-tidy. The project must have been built.
"""

import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "sagitta" / "clang-tidy"
TIDY = "clang-tidy-19"
KEPT_FLAGS = ("-D", "-I", "-isystem", "/", "-std=", "-fopenmp-simd")  # The rest are GCC's own

# The build compiles the kernels' top functions only for synthesis.
SYNTHESIS_SOURCE = ROOT / "hls/kernels/tops.cpp"
SYNTHESIS_FLAGS = [
    "-std=c++17",
    "-D__SYNTHESIS__",
    "-fconstexpr-steps=10000000",
    f"-I{ROOT}",
    f"-I{ROOT}/hls/include",
    f"-isystem{BUILD}/generated",
]


@dataclass(frozen=True)
class Unit:
    source: Path
    flags: list[str]


def units() -> list[Unit]:
    found = [Unit(SYNTHESIS_SOURCE, SYNTHESIS_FLAGS)]
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        source = Path(entry["file"])
        if source.is_relative_to(ROOT) and not source.is_relative_to(BUILD):
            words = shlex.split(entry["command"])[1:-1]
            found.append(Unit(source, [word for word in words if word.startswith(KEPT_FLAGS)]))
    return found


def key_of(unit: Unit, version: bytes) -> str:
    rule = subprocess.check_output(["clang++-19", "-M", *unit.flags, unit.source], text=True)
    inputs = [Path(word) for word in shlex.split(rule.replace("\\\n", " "))[1:]]
    inputs += [folder / ".clang-tidy" for folder in unit.source.parents]
    digest = hashlib.sha256(version + " ".join(unit.flags).replace(str(ROOT), "").encode())
    for path in inputs:
        is_verilated = path.is_relative_to(BUILD / "verilated")
        if path.is_relative_to(ROOT) and path.exists() and not is_verilated:
            digest.update(path.read_bytes())
    return digest.hexdigest()


def passes(unit: Unit, version: bytes) -> bool:
    stamp = CACHE / key_of(unit, version)
    if stamp.exists():
        return True
    command = [TIDY, "--quiet", str(unit.source), "--", *unit.flags]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return False
    stamp.touch()
    return True


def main() -> int:
    CACHE.mkdir(parents=True, exist_ok=True)
    version = subprocess.check_output([TIDY, "--version"])
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda unit: passes(unit, version), units()))
    print(f"clang-tidy: {sum(results)} of {len(results)} files are clean")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
