"""The installed library, as another project uses it."""

from pathlib import Path

from support.guest import output_of


def test_an_outside_program_builds_against_it_and_runs(build, tmp_path):
    prefix, outside = tmp_path / "prefix", tmp_path / "outside"
    output_of("cmake", "--install", build, "--component", "pqdif", "--prefix", prefix)
    source = Path(__file__).parent / "outside"
    output_of("cmake", "-G", "Ninja", "-S", source, "-B", outside, f"-DCMAKE_PREFIX_PATH={prefix}")
    output_of("cmake", "--build", outside)
    assert output_of(outside / "outside", tmp_path / "x.pqd") == b"0 229\n60 230\n120 231.5\n"
