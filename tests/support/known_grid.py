"""An unbalanced, distorted grid, and its values by the textbook formulas on exact samples."""

import numpy as np

ORDERS = range(2, 41)
VOLTAGE = {
    "percent": [100, 95, 104],
    "angle_deg": [0, -118, 121],
    "harmonics": [
        {"order": h, "percent": 0.3 + 0.03 * h, "angle_deg": 7 * h * h % 360} for h in ORDERS
    ],
}
# L1 lags, L2 leads, and L3 delivers.
CURRENT = {
    "percent": [80, 60, 100],
    "angle_deg": [-30, -78, -25],
    "harmonics": [
        {"order": h, "percent": 9 - 0.2 * h, "angle_deg": 11 * h * h % 360} for h in ORDERS
    ],
}
SCENARIO = {"nominal_voltage": 230, "nominal_current": 5, "voltage": VOLTAGE, "current": CURRENT}
PLACES = ("L1", "L2", "L3", "sum")
POINTS = 20000


def samples(wave, nominal):
    """One cycle of each phase."""
    theta = 2 * np.pi * np.arange(POINTS) / POINTS + np.radians(wave["angle_deg"])[:, None]
    shape = np.sin(theta)
    for tone in wave["harmonics"]:
        angle = tone["order"] * theta + np.radians(tone["angle_deg"])
        shape += tone["percent"] / 100 * np.sin(angle)
    return np.sqrt(2) * nominal * np.array(wave["percent"])[:, None] / 100 * shape


def rms(values):
    return np.sqrt(np.mean(values**2, axis=-1))


def describe_wave(letter, wave, values):
    """Adds its quantities to `values`, and gives its fundamentals, as of sines."""
    phasors = 1j * np.fft.rfft(wave)[:, :41] * np.sqrt(2) / POINTS
    distortion = np.sqrt(np.sum(abs(phasors[:, 2:]) ** 2, axis=1))
    by_phase = {
        letter: rms(wave),
        f"{letter} thd": 100 * distortion / abs(phasors[:, 1]),
        f"{letter} tdd": 100 * distortion / SCENARIO["nominal_current"],
        f"{letter} crest": abs(wave).max(axis=1) / rms(wave),
        f"{letter} real": phasors[:, 1].real,
        f"{letter} imaginary": phasors[:, 1].imag,
    } | {f"{letter} harmonic {order}": abs(phasors[:, order]) for order in range(1, 41)}
    for name, three in by_phase.items():
        values |= {(name, place): value for place, value in zip(PLACES, three, strict=False)}
    turn = np.exp(2j * np.pi / 3)
    for name, step in (("zero", 1), ("positive", turn), ("negative", turn**2)):
        values[f"{letter} {name}", None] = abs(phasors[:, 1] @ step ** np.arange(3)) / 3
    return phasors[:, 1]


def exact_values():
    """By quantity and place."""
    u, i = samples(VOLTAGE, 230), samples(CURRENT, 5)
    values = {("frequency", None): 50, ("rotation", None): 1, ("i", "sum"): rms(i.sum(axis=0))}
    fundamental = describe_wave("u", u, values) * describe_wave("i", i, values).conj()
    for one in range(3):
        other = (one + 1) % 3
        values["u", f"L{one + 1}-L{other + 1}"] = rms(u[one] - u[other])
    p, s = np.mean(u * i, axis=1), rms(u) * rms(i)
    d = np.sqrt(s**2 - p**2 - fundamental.imag**2)
    p, s, d, fundamental = (np.append(x, x.sum()) for x in (p, s, d, fundamental))
    powers = {
        "p": p,
        "q": fundamental.imag,
        "s": s,
        "d": d,
        "p1": fundamental.real,
        "cosphi": fundamental.real / abs(fundamental),
        "pf": abs(p) / s,
    }
    for name, four in powers.items():
        values |= {(name, place): value for place, value in zip(PLACES, four, strict=True)}
    return values
