import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def generate(abi_folder, target):
    command = [sys.executable, "-B", abi_folder / "generate.py", target]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_the_manuals_page_is_current(tmp_path):
    generate(ROOT / "driver/abi", tmp_path / "fabric-abi.md")
    assert (tmp_path / "fabric-abi.md").read_text() == (ROOT / "docs/fabric-abi.md").read_text()


def test_the_c_and_cpp_headers_agree(build, tmp_path):
    (tmp_path / "both.cpp").write_text("""
        #include <cstddef>
        #include "driver/abi.hpp"
        #include "driver/sagitta_abi.h"
        namespace a = sagitta::abi;
        static_assert(sizeof(sagitta_spectrum_record) == sizeof(a::SpectrumRecord));
        static_assert(offsetof(sagitta_window_record, products) ==
                      offsetof(a::WindowRecord, products));
        static_assert(SAGITTA_REG_RING_DROPPED(3) == a::kRegRingDropped.offset(3));
        static_assert(SAGITTA_REG_DIP_TRIP == a::kSettingsOffset + offsetof(a::Settings, dip_trip));
    """)
    generated = build / "generated"
    for command in (
        ["g++", "-std=c++20", tmp_path / "both.cpp"],
        ["gcc", "-xc", generated / "driver/sagitta_abi.h"],
    ):
        assert (
            subprocess.run([*command, "-fsyntax-only", "-I", generated], check=False).returncode
            == 0
        )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("offset = 0x018", "offset = 0x014", "share offset 0x14"),
        ('interval = { type = "u32"', 'interval = { type = "i64"', "would need padding"),
    ],
)
def test_a_faulty_description_is_refused(tmp_path, old, new, message):
    folder = shutil.copytree(ROOT / "driver/abi", tmp_path / "abi")
    description = folder / "fabric.toml"
    description.write_text(description.read_text().replace(old, new))
    assert message in generate(folder, tmp_path / "abi.hpp").stderr
