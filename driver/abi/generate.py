#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Writes the files derived from fabric.toml. Each file's name says which one it is."""

import argparse
from pathlib import Path

import emit_c
import emit_markdown
import emit_sv
import model

NOTICE = "Generated from driver/abi/fabric.toml by driver/abi/generate.py. Do not edit."
LICENCE = "SPDX-License-Identifier: GPL-2.0 OR MIT"
OUTPUTS = {
    "sagitta_abi.h": (emit_c.c_header, f"/* {LICENCE} */\n/* {NOTICE} */"),
    "abi.hpp": (emit_c.cpp_header, f"// {NOTICE}"),
    "sagitta_abi.sv": (emit_sv.package, f"// {NOTICE}"),
    "sagitta_registers.sv": (emit_sv.register_file, f"// {NOTICE}"),
    "fabric-abi.md": (emit_markdown.page, f"<!-- {NOTICE} -->"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help=", ".join(OUTPUTS))
    paths = parser.parse_args().files
    abi = model.load(Path(__file__).with_name("fabric.toml"))
    for path in paths:
        if path.name not in OUTPUTS:
            parser.error(f"{path.name} is none of {', '.join(OUTPUTS)}")
        emit, notice = OUTPUTS[path.name]
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join([notice, *emit(abi), ""]), encoding="utf-8")


if __name__ == "__main__":
    main()
