"""Maps the design to 7-series cells: each kernel alone, and the shell around their outlines.

Results are cached by the content of their sources.
"""

import hashlib
import os
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "sagitta" / "yosys"
TOP = "sagitta_top"

STEPS = [
    # The sources spell this attribute as Vivado does.
    'setattr -set fsm_encoding "one-hot" a:fsm_encoding',
    # Yosys 0.23 crashes under -abc9. Pad and clock buffers are the block design's to add.
    "synth_xilinx -flatten -noiopad -noclkbuf",
    # Each flip-flop was given its own inverter for the active-low reset.
    "opt_merge -share_all",
    "opt_clean",
    "write_json netlist.json",
]


def synthesise(top: str, sources: list[Path], outlines: list[Path]) -> Path:
    """Returns the netlist, as JSON. Of `outlines`, only the ports are read."""
    digest = hashlib.sha256(subprocess.check_output(["yosys", "-V"]) + str(STEPS).encode())
    for source in sources:
        # Comments in a kernel name lines of C++, which move with any edit to a shared header.
        digest.update(re.sub(rb"//.*", b"", source.read_bytes()))
    for outline in outlines:
        digest.update(outline.read_bytes().split(b");")[0])
    netlist = CACHE / f"{top}-{digest.hexdigest()[:16]}.json"
    if not netlist.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as folder:
            script = [f'read_verilog -sv -lib "{outline}"' for outline in outlines]
            script += [f'read_verilog -sv "{source}"' for source in sources]
            script += [f"hierarchy -top {top}", *STEPS]
            subprocess.run(["yosys", "-qq", "-p", "; ".join(script)], cwd=folder, check=True)
            Path(folder, "netlist.json").rename(netlist)
    return netlist


def synthesise_design(sources: list[Path]) -> dict[str, Path]:
    """The netlists by module."""
    kernels = [source for source in sources if source.stem.startswith("kernel_")]
    kernels.sort(key=lambda source: -source.stat().st_size)
    shell = [source for source in sources if source not in kernels]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        jobs = {one.stem: pool.submit(synthesise, one.stem, [one], []) for one in kernels}
        jobs[TOP] = pool.submit(synthesise, TOP, shell, kernels)
    return {module: job.result() for module, job in jobs.items()}
