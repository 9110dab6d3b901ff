"""Janitza's address list, read by its own words."""

import re
from dataclasses import dataclass

FORMATS = {"CHAR": "h", "SHORT": "h", "USHORT": "H", "LONG": "i", "INT": "I", "FLOAT": "f"}
FORMATS["DOUBLE"] = "d"

# What the neighbours of these rows show them to be.
MISPRINTS = {
    1298: "Power factor L3",
    4012: "Min. CosPhi L1",
    4014: "Min. CosPhi L2",
    4016: "Min. CosPhi L3",
    4018: "Min. CosPhi Sum",
    11091: "21. Harmonic I L2",
    12123: "Mean Distortion power Sum",
    19060: "Real energy consumed Sum",
    19068: "Real energy consumed HT Sum",
    19092: "Reactive energy ind. Sum",
    **{12026 + n: f"Mean real power, fundamental L{n + 1}" for n in range(3)},
    **{12068 + n: f"Mean {n % 13 * 2 + 1}. Harmonic I L{n // 13 + 1}" for n in range(39)},
    **{14010 + n: f"Min. {n % 13 * 2 + 1}. Harmonic U L{n // 13 + 1}" for n in range(39)},
    **{15016 + 2 * n: f"Real energy NT {p}" for n, p in enumerate(("L1", "L2", "L3", "Sum"))},
}
# An address that is printed twice, and the one that its second row stands in the place of.
WRONG_ADDRESSES = {2104: 3104, 8150: 8154, 8230: 8234}

# The first that matches.
QUANTITIES = [
    (r"energy.*without", "balance"),
    (r"^reactive energy, sum$", "balance"),
    (r"apparent energy", "apparent energy"),
    (r"reactive energy.*cap", "capacitive energy"),
    (r"reactive energy", "inductive energy"),
    (r"real energy.*(deliver|supply|geliefert)", "delivered energy"),
    (r"real energy", "consumed energy"),
    (r"operating hour", "operating"),
    (r"tdd", "i tdd"),
    (r"thd", "{wave} thd"),
    (r"\d\.\s*harm", "{wave} harmonic {order}"),
    (r"crest", "{wave} crest"),
    (r"real part", "{wave} real"),
    (r"imaginary part", "{wave} imaginary"),
    (r"zero seq", "{wave} zero"),
    (r"posi?tive seq", "{wave} positive"),
    (r"negative seq", "{wave} negative"),
    (r"cosphi", "cosphi"),
    (r"power factor", "pf"),
    (r"distortion power", "d"),
    (r"real power, fund", "p1"),
    (r"reactive power|\bq\b|qsum", "q"),
    (r"apparent pow|\bs\b|ssum", "s"),
    (r"real power|active pow|\bp\b|psum", "p"),
    (r"frequency", "frequency"),
    (r"rotation", "rotation"),
    (r"", "{wave}"),
]
KINDS = [
    ("time stamp", "time"),
    ("highest value", "demand"),
    ("max.*mean", "highest mean"),
    ("max", "maximum"),
    ("min[.,]", "minimum"),
    ("mean", "mean"),
    ("", "live"),
]


def first_match(choices, text):
    return next(result for pattern, result in choices if re.search(pattern, text))


@dataclass
class Row:
    address: int
    text: str
    format: str
    factor: float

    @property
    def is_a_measurement(self):
        others = [range(200), range(386, 394), range(396, 411), range(600, 1000), [413, 438]]
        return not any(self.address in block for block in [*others, range(11130, 11142)])

    @property
    def kind(self):
        return first_match(KINDS, self.text)

    @property
    def quantity(self):
        is_voltage = re.search(r"voltage|\bu(l[\dnl]|ii)?\b", self.text)
        order = re.search(r"(\d+)\.\s*harm", self.text)
        name = first_match(QUANTITIES, self.text)
        return name.format(wave="u" if is_voltage else "i", order=order and order[1])

    @property
    def place(self):
        if re.search(r"(?<!con)sum|l1\.\.l3", self.text):
            return "sum"
        found = re.search(r"l\d(-l\d)?", self.text)
        return found and found[0].upper()


def read_list(shared):
    text = (shared / "standards" / "umg103-modbus.txt").read_text()
    rows = {}
    for line in text[text.rindex("Frequently required readings") :].splitlines():
        first, *cells = [cell.strip() for cell in line.split("\t")]
        kind = next((cell for cell in cells if cell.upper() in FORMATS), None)
        if not re.fullmatch(r"\d+ ?\*?", first) or kind is None:
            continue
        address = int(first.strip(" *"))
        address = WRONG_ADDRESSES.get(address, address) if address in rows else address
        before = [cell for cell in cells[: cells.index(kind)] if cell]
        factor = float(before.pop()) if before and before[-1].isdigit() else 1
        words = MISPRINTS.get(address, " ".join(before) or cells[-1])
        rows[address] = Row(address, words.lower(), FORMATS[kind.upper()], factor)
    return list(rows.values())
