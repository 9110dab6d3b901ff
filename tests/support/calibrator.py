"""A calibrator as a scenario, which goes through the steps of `sagitta calibrate` over and over."""

import json
import os
import subprocess

from support.served import ADMIN, NO_RECORDING, serving

STEP_SECONDS = 5
RESPONSE_ORDERS, CHECKED_ORDERS = (3, 9, 19, 30, 40, 50, 63), (5, 25, 45)


def step(percent=100, lag=0, orders=(), harmonic_percent=0, **changes):
    """With all four voltage inputs in parallel, and the currents in series."""
    harmonics = [{"order": order, "percent": harmonic_percent} for order in orders]
    wave = {"percent": [percent] * 4, "angle_deg": [0] * 4, "harmonics": harmonics}
    return {"voltage": wave, "current": wave | {"angle_deg": [-lag] * 4}} | changes


STEPS = (
    step(0),
    step(),
    step(orders=RESPONSE_ORDERS, harmonic_percent=3),
    step(10),
    step(150, lag=60),
    step(orders=CHECKED_ORDERS, harmonic_percent=5),
    step(),
)


def serving_steps(build, folder, unit, steps=STEPS, hertz=50, config=None):
    (folder / "unit.json").write_text(json.dumps(unit))
    cycle = {"duration_s": STEP_SECONDS, "every_s": STEP_SECONDS * len(steps)}
    events = [{"at_s": STEP_SECONDS * place} | cycle | one for place, one in enumerate(steps)]
    scenario = {"nominal_frequency": hertz, "nominal_current": 5, "events": events}
    options = ("--front-end", folder / "unit.json", "--speed", STEP_SECONDS)
    return serving(build, folder, scenario, NO_RECORDING | (config or {}), *options)


def calibrate(build, served, *options, plan=None, answers="", user=ADMIN):
    """Unattended if there is a plan. The record is record.html, beside the data folder."""
    folder = served.data.parent
    command = [build / "sagitta", "calibrate", f"127.0.0.1:{served.port}", "--user", user[0]]
    if plan is not None:
        (folder / "plan.json").write_text(json.dumps({"wait s": 120} | plan))
        command += ["--plan", folder / "plan.json"]
    return subprocess.run(
        [*command, "--out", folder / "record.html", *options],
        env=os.environ | {"SAGITTA_PASSWORD": user[1]},
        input=answers,
        capture_output=True,
        text=True,
        check=False,
    )


def calibration_of(served):
    settings = served.post("/config/download", {}, user=ADMIN)
    keys = ("calibration", "gains", "offsets", "phase corrections", "response")
    return {key: settings[key] for key in keys if key in settings}
