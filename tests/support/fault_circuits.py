"""A 20 kV feeder with a fault on it, solved by ngspice. The instrument is at its busbar."""

import subprocess
from dataclasses import dataclass

import numpy as np

OMEGA = 100 * np.pi
PHASE_VOLTS = 20000 / 3**0.5
LINE = {"r1": 0.25, "x1": 0.36, "r0": 0.45, "x0": 1.4}
LENGTH_KM = 20
EARTHINGS = {"solid": 0.05, "resistive": 12, "isolated": 1e7}  # Ohms at the source's star point
TYPES = ["AG", "BG", "CG", "AB", "BC", "CA", "ABG", "BCG", "CAG", "ABC"]


def branch(name, one, other, ohms, reactance):
    return [f"R{name} {one} {name}m {ohms}", f"L{name} {name}m {other} {reactance / OMEGA}"]


def source(earthing, ohms=0.5, reactance=6):
    lines = [f"Rstar star 0 {EARTHINGS[earthing]}"]
    for number, phase in enumerate("abc"):
        lines += [f"V{phase} e{phase} star SIN(0 {PHASE_VOLTS * 2**0.5} 50 0 0 {-120 * number})"]
        lines += branch(f"s{phase}", f"e{phase}", f"bus{phase}", ohms, reactance)
        lines += [f"Vi{phase} bus{phase} feeder{phase} 0"]
    return lines


def solve(lines, seconds, folder, extra=()):
    """The times, the busbar's voltages, the feeder's currents and the `extra` vectors."""
    vectors = [f"v(bus{p})" for p in "abc"] + [f"i(vi{p})" for p in "abc"] + list(extra)
    control = [
        "set filetype=binary",
        f"tran 40u {seconds} 0 40u uic",
        f"write out.raw {' '.join(vectors)}",
    ]
    netlist = [
        "feeder",
        *lines,
        ".options method=gear",
        ".control",
        *control,
        "quit",
        ".endc",
        ".end",
    ]
    (folder / "feeder.cir").write_text("\n".join(netlist) + "\n")
    subprocess.run(["ngspice", "-b", "feeder.cir"], cwd=folder, check=True, capture_output=True)
    table = np.frombuffer((folder / "out.raw").read_bytes().partition(b"Binary:\n")[2])
    columns = table.reshape(-1, len(vectors) + 1).T
    assert columns[0][-1] > seconds - 1e-3, "ngspice gave up"
    return columns[0], columns[1:4], columns[4:7], columns[7:]


@dataclass
class Fault:
    kind: str
    earthing: str
    km: float
    ohms: float
    start_s: float
    trip_s: float  # From then on, each arc goes out at its next zero

    def netlist(self):
        lines = source(self.earthing)
        r1, x1, r0, x0 = LINE.values()
        for phase in "abc":
            lines += [f"C{phase} bus{phase} damp{phase} 1.5u", f"Rd{phase} damp{phase} 0 60"]
            lines += branch(
                f"n{phase}", f"feeder{phase}", f"spot{phase}", r1 * self.km, x1 * self.km
            )
            rest = LENGTH_KM - self.km  # With a load of 4 MW, at a power factor of 0.93
            lines += branch(f"f{phase}", f"spot{phase}", "load", 85 + r1 * rest, 30 + x1 * rest)
        # The zero sequence's further impedance lies in the way back through the earth.
        earth_ohms = self.ohms if len(self.kind) == 3 else 0.01
        lines += (
            branch("e", "joint", "0", earth_ohms + (r0 - r1) * self.km / 3, (x0 - x1) * self.km / 3)
            if "G" in self.kind
            else ["Re joint 0 1e7"]
        )
        for phase in self.kind.removesuffix("G").lower():
            is_on = f"(time > {self.start_s}) * ((time < {self.trip_s}) ? 99 : abs(i(Vx{phase})))"
            lines += [f"Vx{phase} spot{phase} arc{phase} 0", f"B{phase} on{phase} 0 V = {is_on}"]
            lines += [
                f"S{phase} arc{phase} joint on{phase} 0 arc",
                f"Rp{phase} arc{phase} joint 1e5",
            ]
        return [*lines, f".model arc sw vt=45 vh=5 ron={self.ohms} roff=1e8"]

    def solve(self, folder):
        """As solve(), with the time for which current flowed into the fault."""
        arcs = [f"i(vx{phase})" for phase in self.kind.removesuffix("G").lower()]
        times, volts, amperes, into_fault = solve(self.netlist(), self.trip_s + 0.12, folder, arcs)
        return times, volts, amperes, times[abs(into_fault).max(axis=0) > 5][-1] - self.start_s


def capacitor_switching(henries, farads, closing_s):
    lines = source("solid", 2, henries * OMEGA)
    lines += [
        f"Von on 0 PWL(0 0 {closing_s} 0 {closing_s + 1e-6} 1)",
        ".model pole sw vt=0.5 ron=0.1 roff=1e9",
    ]
    for phase in "abc":
        lines += [f"Rl{phase} feeder{phase} 0 200", f"S{phase} feeder{phase} bank{phase} on 0 pole"]
        lines += [f"C{phase} bank{phase} 0 {farads}"]
    return lines
