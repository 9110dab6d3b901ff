"""board/image/bitstream.py, on files made after UG470. None of them came from Vivado."""

import random
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from support.bitstreams import XC7Z010, XC7Z020, make_bit, make_words, pack

SCRIPT = Path(__file__).parents[2] / "board/image/bitstream.py"
MODULE = runpy.run_path(str(SCRIPT))
convert, BitstreamError = MODULE["convert"], MODULE["BitstreamError"]
WORDS = make_words()


def run(*arguments):
    command = [sys.executable, SCRIPT, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def replaced(old, new):
    """The .bin with one run of words replaced."""
    assert pack(WORDS).count(pack(old)) == 1
    return pack(WORDS).replace(pack(old), pack(new))


@pytest.mark.parametrize(
    "data", [make_bit(), pack(WORDS, ">"), pack(WORDS, "<")], ids=["bit", "bin", "swapped"]
)
def test_every_form_gives_the_words_with_the_low_byte_first(tmp_path, data):
    (tmp_path / "in").write_bytes(data)
    result = run(tmp_path / "in", tmp_path / "out")
    assert (result.returncode, result.stderr) == (0, "")
    converted = (tmp_path / "out").read_bytes()
    assert converted[48:52] == bytes([0x66, 0x55, 0x99, 0xAA])  # What zynq-fpga looks for
    assert converted == pack(WORDS, "<")


def test_a_bitstream_of_full_size_and_of_a_later_revision_is_taken():
    options = {"frames": 10_008, "idcode": 0x2000_0000 | XC7Z020}
    assert convert(make_bit(**options)) == pack(make_words(**options), "<")


def test_the_smaller_board_takes_only_its_own_bitstream(tmp_path):
    own = make_bit(part="7z010clg400", idcode=XC7Z010)
    assert convert(own, "z7-10") == pack(make_words(idcode=XC7Z010), "<")
    for data in (make_bit(), pack(WORDS)):
        (tmp_path / "in").write_bytes(data)
        result = run(tmp_path / "in", tmp_path / "out", "z7-10")
        assert "not for the XC7Z010; for a Zybo Z7-20, give --board z7-20." in result.stderr
        assert not (tmp_path / "out").exists()


REFUSED = {
    "empty": (b"", "is no bitstream"),
    "archive": (b"PK\3\4" + bytes(999), "is no bitstream"),
    "huge": (pack(WORDS) + bytes(16 << 20), "it is over 16 MiB"),
    "late sync": (b"\xff" * 128 + pack(WORDS), "is no bitstream"),
    "bad header": (make_bit().replace(b"\0c\0", b"\0z\0", 1), "its header is damaged"),
    "other header": (make_bit(part="7z010clg400"), "is for the part '7z010clg400', not for"),
    "other IDCODE": (make_bit(idcode=XC7Z010), "is for the part with IDCODE 0x03722093, not"),
    "other bin": (pack(make_words(idcode=XC7Z010), "<"), "with IDCODE 0x03722093"),
    "no IDCODE": (replaced([0x3001_8001, XC7Z020], []), "does not say which part"),
    "no frames": (make_bit(frames=0), "does not configure and start"),
    "no start": (replaced([0x3000_8001, 5], []), "does not configure and start"),
    "partial": (make_bit(design="top;PARTIAL=TRUE"), "is a partial bitstream"),
    "encrypted": (replaced([0x3000_8001, 7], [0x3001_6004, 1, 2, 3, 4]), "is encrypted"),
    "bad packet": (replaced([0x3000_8001, 7], [0]), "word 14 is no packet's header"),
    "short": (make_bit()[:-4], f"it has {4 * len(WORDS) - 4} of its {4 * len(WORDS)} bytes"),
    "long": (make_bit() + b"\r\n", "has 2 bytes more than its header says"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_refusal_names_the_file_and_the_reason_and_writes_nothing(tmp_path, case):
    data, reason = REFUSED[case]
    (tmp_path / "in").write_bytes(data)
    result = run(tmp_path / "in", tmp_path / "out")
    assert result.returncode == 1
    assert result.stderr.startswith(f"{tmp_path / 'in'} ")
    assert reason in result.stderr
    assert not (tmp_path / "out").exists()


def test_a_missing_file_is_named(tmp_path):
    result = run(tmp_path / "in", tmp_path / "out")
    assert (result.returncode, result.stderr) == (1, f"{tmp_path}/in: No such file or directory.\n")


def test_a_cut_anywhere_before_the_last_command_is_refused():
    bit, words = make_bit(frames=1), make_words(frames=1)
    cuts = [bit[:length] for length in range(13, len(bit))]
    for order in "<>":
        cuts += [pack(words, order)[:length] for length in range(52, 4 * (len(words) - 16))]
    for data in cuts:
        with pytest.raises(BitstreamError, match="is cut short"):
            convert(data)


def test_damage_gives_a_refusal_or_the_same_words_and_never_another_error():
    chance = random.Random(1)
    whole, size = make_bit(frames=1), 4 * len(make_words(frames=1))
    refusals = 0
    for _ in range(3000):
        data = bytearray(whole)
        for _ in range(chance.randint(1, 4)):
            data[chance.randrange(len(data))] = chance.randrange(256)
        try:
            assert convert(bytes(data)) == convert(bytes(data[-size:]))
        except BitstreamError:
            refusals += 1
    assert 0 < refusals < 3000
