"""libiec61850's client at work, with tshark listening in."""

import io
import re
import time
import zipfile

import comtrade
import numpy as np
import pytest
from pytest import approx

from iec61850.peer import (
    GOOD,
    INVALID,
    QUESTIONABLE,
    TRIGGERS,
    Client,
    RefusedError,
    call,
    to_python,
)
from iec61850.wiretap import Wiretap
from support import known_grid
from support.served import ADMIN, NO_RECORDING, Served, free_port, wait_for

START = 1767225600
EXACT = known_grid.exact_values()
DIP = {"at_s": 3, "duration_s": 0.2, "every_s": 5, "voltage": {"percent": [100, 60, 70]}}
SWING = {"voltage": {"modulation": {"frequency_hz": 0.1, "percent": 4}}}
VOLTAGE = "PQA0MMXU1.PhV.phsA"


def until(reports, condition):
    """The reports up to the first that meets it."""
    taken = [reports.get(timeout=60)]
    while not condition(taken[-1]):
        taken.append(reports.get(timeout=60))
    return taken


def ends_a_dip(report):
    return report.values.get("PQA_QVVR1.DipStr", [True])[0] is False


def test_the_values_of_a_known_grid_at_every_interval(station):
    grid = known_grid.SCENARIO | {"duration_s": 606, "inputs": [2, 12]}
    with (
        station(grid, {"load profile min": 5} | NO_RECORDING, "max") as served,
        Client(served.mms) as client,
    ):
        served.wait_for_the_end()
        watt_hours = EXACT["p", "sum"] * 606 / 3600
        wait_for(lambda: client.read("MMTR1.DmdWh.actVal", "ST") == int(watt_hours))
        for stage, end in (("PQA0", 606), ("PQA1", 606), ("PQA2", 600)):
            for reference, key in {
                "MMXU1.PhV.phsB.cVal": ("u", "L2"),
                "MMXU1.PPV.phsCA.cVal": ("u", "L3-L1"),
                "MMXU1.A.phsC.cVal": ("i", "L3"),
                "MMXU1.A.res.cVal": ("i", "sum"),
                "MMXU1.W.phsC.cVal": ("p", "L3"),
                "MMXU1.VAr.phsB.cVal": ("q", "L2"),
                "MMXU1.PF.phsA.cVal": ("pf", "L1"),
                "MMXU1.TotVA": ("s", "sum"),
                "MMXU1.Hz": ("frequency", None),
                "MHAI1.ThdA.phsA.cVal": ("i thd", "L1"),
                "MHAI1.TddA.phsB.cVal": ("i tdd", "L2"),
                "MHAI1.HPhV.phsCHar(7).cVal": ("u harmonic 7", "L3"),
                "MHAI2.HA.phsAHar(10).cVal": ("i harmonic 5", "L1"),
            }.items():
                found = client.read(f"{stage}{reference}.mag.f")
                assert found == approx(EXACT[key], rel=5e-4), reference
            unbalance = 100 * EXACT["u negative", None] / EXACT["u positive", None]
            (value,), quality, stamp = client.read(stage + "MSQI1.ImbNgV")
            assert (value, quality) == (approx(unbalance, abs=0.005), GOOD)
            assert end - 3.1 < stamp.seconds - START <= end
            assert stamp.quality & 0x20 == 0
        assert client.read("PQA0MMXU1.PhV.phsB.cVal.ang.f") == approx(-118, abs=0.01)
        assert client.read("PQA4MMXU1.Hz.mag.f") == approx(50, abs=1e-3)
        assert client.read("PQA2MFLK1.PhPst.phsA.q") == GOOD
        assert client.read("PQA3MFLK1.PhPlt.phsA.q") == INVALID
        assert client.read("MSubGGIO1.AnIn1.q") == client.read("ZBAT1.Vol.q") == INVALID
        assert client.read("LpPrevPerMMXU2.TotW.mag.f") == approx(EXACT["p", "sum"], rel=5e-4)
        assert client.read("TOUTariffMMTR2.DmdWh.actVal", "ST") == 0
        levels = [client.read(f"BinInGGIO1.Ind{n}.stVal", "ST") for n in range(1, 13)]
        assert levels == [n in (2, 12) for n in range(1, 13)]
        for wrong in ("PQA0MMXU1.Nothing", "PQA0MHAI1.HA.phsAHar(64)"):
            with pytest.raises(RefusedError):
                client.read(wrong)


def test_flagged_is_questionable_and_a_free_clock_says_so(station):
    grid = {"duration_s": 4, "gps": False, "events": [{"at_s": 2, "voltage": {"percent": 50}}]}
    with station(grid, speed="max") as served, Client(served.mms) as client:
        served.wait_for_the_end()
        wait_for(lambda: client.read(VOLTAGE + ".t").seconds > START + 3.7)
        ((volts,), _), quality, stamp = client.read(VOLTAGE)
        assert (volts, quality) == (approx(115, rel=1e-3), QUESTIONABLE)
        assert stamp.quality & 0x20
        assert client.read("IndGGIO1.Alm3.stVal", "ST")
        assert client.read("PQA_QVVR1.DipStr.stVal", "ST")


def check_dip(reports):
    """Gives the time at which it started."""
    first, last = (r.values for r in reports if "PQA_QVVR1.DipStr" in r.values)
    assert first["PQA_QVVR1.VarStr"][:2] == [True, GOOD]
    start, end = (values["PQA_QVVR1.DipStr"][2].seconds - START for values in (first, last))
    assert ((start - 3) % 5, end - start) == (approx(0.01, abs=0.01), approx(0.21, abs=0.011))
    return start


def check_record(client, served, number):
    files = client.files("/COMTRADE/")
    names = [name for name in files if name.startswith(f"COMTRADE/{number}_")]
    cfg, dat = (client.download("/" + name) for name in names)
    assert [len(cfg), len(dat)] == [files[name] for name in names]
    record = comtrade.Comtrade()
    record.read(cfg.decode(), dat)
    in_dip = np.array(record.analog[1][7500:17500])
    assert np.sqrt(np.mean(in_dip**2)) == approx(0.6 * 230, rel=1e-3)
    event = served.post("/data/events/list")[number - 1]
    request = {"waveform_id": event["waveform_id"], "format": "zipcomtrade"}
    archive = zipfile.ZipFile(io.BytesIO(served.request("/data/waveform", request).content))
    assert sorted(map(archive.read, archive.namelist())) == sorted([cfg, dat])


def test_a_whole_exchange_which_tshark_decodes(station, tmp_path):
    with station({"events": [DIP]}, {"mms controls": True}) as served, Wiretap(served.mms) as tap:
        with Client(tap.port) as client:
            client.ask_mms("identify")
            client.ask("getLogicalDeviceList")
            client.read("PQA0MHAI1.HA.phsAHar(5).cVal.mag.f")
            client.create_data_set("LLN0.Mine", [VOLTAGE + "[MX]"])
            assert client.delete_data_set("LLN0.Mine")
            reports = client.subscribe("BR.brcbEvents01")
            seen = until(reports, ends_a_dip)
            assert check_dip(seen) == approx(3, abs=0.02)
            values = seen[-1].values
            assert values["PQA_QVVR1.VVa"][0] == approx([138], rel=1e-3)
            assert values["PQA_QVVR1.VVaTm"][0] == approx([0.21], abs=0.011)
            assert values["PQA_QVVR1.AffPhs"][0] == 6  # B and C
            seen = until(reports, lambda report: "PQA_RDRE1.FltNum" in report.values)
            assert seen[-1].values["PQA_RDRE1.RcdMade"][0] is True
            assert seen[-1].values["PQA_RDRE1.FltNum"][0] == 1
            check_record(client, served, 1)
            client.ask("release")

        dips = len(served.post("/data/events/list"))
        wait_for(lambda: len(served.post("/data/events/list")) >= dips + 2)
        with Client(tap.port) as client:
            reports = client.subscribe("BR.brcbEvents01", EntryId=seen[-1].entry)
            missed = [until(reports, ends_a_dip) for _ in range(dips + 1)]
            assert [round(check_dip(dip)) for dip in missed] == list(range(8, 9 + 5 * dips, 5))
            numbers = [report.number for dip in missed for report in dip]
            assert numbers == list(range(len(numbers)))
            assert not missed[0][0].overflow

            states = client.subscribe("BR.brcbStatus01", PurgeBuf=True)
            assert client.operate("IndGGIO1.SPCSO2", True) is None
            report = until(states, lambda report: "BinOutGGIO1.Ind2" in report.values)[-1]
            assert (
                report.values["BinOutGGIO1.Ind2"][0] is report.values["IndGGIO1.SPCSO2"][0] is True
            )
            assert served.get("/data/meter")["outputs"] == [False, True, False, False]
            entry = wait_for(lambda: served.entries("output operated"))[0]
            assert entry["operator"] == "IEC 61850 127.0.0.1"
            assert client.operate("IndGGIO1.SPCSO2", False, test=True) == 8
            with pytest.raises(RefusedError):
                client.download("COMTRADE/../private/counters")
        served.configure({"mms password": "open sesame"})
        time.sleep(0.5)
        with pytest.raises(RefusedError):
            Client(tap.port)

    text = tap.decode(tmp_path)
    assert not re.findall(r".*(?:Malformed|BER Error|Expert Info \((?:Error|Warning)).*", text)
    for words in (
        *("initiate-ResponsePDU", "conclude-ResponsePDU", "confirmed-ErrorPDU", "LastApplError"),
        *(f"confirmedServiceResponse: {name}" for name in ("getNameList", "read", "write")),
        *(f"confirmedServiceResponse: file{name}" for name in ("Open", "Read", "Directory")),
        *("informationReport", "REFUSE (RF)"),
    ):
        assert words in text


def test_deadband_integrity_and_interrogation(station):
    with station(SWING) as served, Client(served.mms) as client:
        wait_for(lambda: client.read(VOLTAGE + ".q") == GOOD)
        client.create_data_set("@mine", [VOLTAGE + "[MX]", "PQA0MMXU1.A.phsA.cVal.mag.f[MX]"])
        client.write(VOLTAGE + ".db", "CF", 1000)
        assert client.read(VOLTAGE + ".dbRef", "CF") == 230
        block = "RP.urcbEnergy02"
        reports = client.subscribe(block, "@mine", TrgOps=TRIGGERS["data"], RptId="x", Resv=True)
        taken = [reports.get(timeout=60) for _ in range(8)]
        assert all(report.reasons == {VOLTAGE: {"data"}} for report in taken)
        steps = np.diff([report.values[VOLTAGE][0][0][0] for report in taken])
        assert 2.3 < min(abs(steps)) < 3.5

        with pytest.raises(RefusedError, match="temporar"):
            client.set_block(block, IntgPd=100)
        client.set_block(block, RptEna=False)
        with Client(served.mms) as other, pytest.raises(RefusedError, match="temporar"):
            other.set_block(block, RptEna=True)
        with pytest.raises(RefusedError):
            client.delete_data_set("@mine")

        triggers = TRIGGERS["integrity"] | TRIGGERS["interrogation"]
        client.set_block(block, TrgOps=triggers, IntgPd=200, RptEna=True, GI=True)
        for reason in ("interrogation", "integrity"):
            report = until(reports, lambda r, reason=reason: r.reasons[VOLTAGE] == {reason})[-1]
            assert report.values["PQA0MMXU1.A.phsA.cVal.mag.f"] == approx(100, rel=1e-3)


def test_quality_changes_and_buffer_time(station):
    with station({"events": [DIP]}) as served, Client(served.mms) as client:
        wait_for(lambda: client.read(VOLTAGE + ".q") == GOOD)
        reports = client.subscribe("RP.urcbMeasurements01", TrgOps=TRIGGERS["quality"])
        voltages = "PQA0MMXU1.PhV"
        for quality in (QUESTIONABLE, GOOD):
            report = until(
                reports, lambda r, q=quality: r.values.get(voltages, [[0, 1]])[0][1] == q
            )
            assert report[-1].reasons[voltages] == {"quality"}

        # A state that changes twice within the buffer time is still seen both ways.
        events = client.subscribe("RP.urcbEvents01", BufTm=60000)
        until(events, lambda report: report.values.get("PQA_QVVR1.DipStr", [0])[0] is True)
        assert ends_a_dip(events.get(timeout=60))


def test_a_full_buffer_says_that_it_overflowed(station):
    block, triggers = "BR.brcbTenMinutes03", TRIGGERS["update"]
    with station(SWING, speed=20) as served:
        with Client(served.mms) as client:
            client.create_data_set("LLN0.Spectra", ["PQA0MHAI1.HPhV[MX]", "PQA0MHAI1.HA[MX]"])
            first = client.subscribe(block, "LLN0.Spectra", TrgOps=triggers).get(timeout=60)
            assert not first.overflow
        with Client(served.mms) as client:

            def entries_since():
                newest = client.read("LLN0.brcbTenMinutes03.EntryID", "BR")
                return int.from_bytes(newest) - int.from_bytes(first.entry)

            wait_for(lambda: entries_since() > 30)
            with pytest.raises(RefusedError, match="invalid"):
                client.set_block(block, EntryId=b"12345678")
            reports = client.subscribe(block, EntryId=first.entry)
            one, two = reports.get(timeout=60), reports.get(timeout=60)
            assert (one.overflow, two.overflow) == (True, False)
            assert int.from_bytes(one.entry) > int.from_bytes(first.entry) + 1


def test_a_long_report_comes_in_segments(station):
    with (
        station({}) as served,
        Client(served.mms) as whole,
        Client(served.mms, largest=1000) as small,
    ):
        members = [member.split("[")[0] for member in whole.members("LLN0.Measurements")]
        with pytest.raises(RefusedError):
            small.read("PQA0MHAI1.HA")
        data_set = whole.ask("readDataSetValues", whole.whole("LLN0.Measurements"), None)
        assert len(to_python(call("ClientDataSet_getValues", data_set))) == len(members)

        fields = {"TrgOps": TRIGGERS["interrogation"], "OptFlds": 0b11111, "GI": True}
        reports = small.subscribe("RP.urcbMeasurements01", **fields)
        segments = until(reports, lambda report: not report.more_follow)
        assert len(segments) > 1
        assert [member for segment in segments for member in segment.values] == members


def test_data_sets_and_writes_that_are_refused(station):
    with station({}) as served, Client(served.mms) as client:
        for name, members in [
            ("LLN0.Events", [VOLTAGE + "[MX]"]),
            ("Nowhere.Mine", [VOLTAGE + "[MX]"]),
            ("LLN0.Mine", ["PQA0MMXU1.Nothing[MX]"]),
            ("LLN0.Mine", ["IndGGIO1.SPCSO1.Oper[CO]"]),
            ("LLN0.Mine", [VOLTAGE + "[MX]"] * 257),
            ("LLN0.Mine", ["PQA0MHAI1.HA[MX]"] * 50),
        ]:
            with pytest.raises(RefusedError):
                client.create_data_set(name, members)
        for number in range(16):
            client.create_data_set(f"LLN0.Set{number}", ["PQA0MHAI1.HA.phsAHar(3).cVal[MX]"])
        with pytest.raises(RefusedError):
            client.create_data_set("LLN0.Mine", [VOLTAGE + "[MX]"])
        with pytest.raises(RefusedError):
            client.delete_data_set("LLN0.Events")
        for reference, constraint, value, cause in [
            (VOLTAGE + ".cVal.mag.f", "MX", 1, "denied"),
            (VOLTAGE + ".db", "CF", 100001, "invalid"),
            (VOLTAGE + ".db", "CF", "much", "inconsistent"),
            ("LLN0.brcbEvents01.DatSet", "BR", "SAGITTAMEAS/LLN0$None", "invalid"),
            ("LLN0.brcbEvents01.ConfRev", "BR", 7, "denied"),
        ]:
            with pytest.raises(RefusedError, match=cause):
                client.write(reference, constraint, value)
        assert client.operate("IndGGIO1.SPCSO1", True) == 20
        assert served.get("/data/meter")["outputs"] == [False] * 4


def test_many_records_are_listed_in_pages(station):
    grid = {"duration_s": 20, "events": [DIP | {"at_s": 0.5, "every_s": 1}]}
    with station(grid, speed="max") as served, Client(served.mms) as client:
        served.wait_for_the_end()
        wait_for(lambda: client.read("PQA_RDRE1.FltNum.stVal", "ST") == 20)
        numbers = [int(re.match(r"COMTRADE/(\d+)_", name)[1]) for name in client.files()]
        assert numbers == sorted([*range(1, 21)] * 2)
    with station({}) as served, Client(served.mms) as client:
        assert client.read("PQA_RDRE1.FltNum.stVal", "ST") == 20


def test_it_is_off_until_it_has_a_port_and_can_ask_for_a_password(build, tmp_path):
    port = free_port()
    with Served(build, tmp_path) as served:
        assert "IEC 61850" not in served.log.read_text()
        served.configure({"mms port": port, "mms password": "open sesame"})
        assert served.port_of("IEC 61850") == port
        for wrong in (None, "open barley"):
            with pytest.raises(RefusedError):
                Client(port, wrong)
        shown = served.get("/config/download")
        assert shown["mms password"] == "***"
        served.configure(shown)
        with Client(port, "open sesame") as client:
            assert client.read("LLN0.Health.stVal", "ST") == 1
        assert len(wait_for(lambda: served.entries("login failed"))) == 1
        assert served.refusal("/config/upload", {"ied name": "7 up"}, user=ADMIN)[0] == 400
    for path in [served.log, *served.data.rglob("*")]:
        assert path.is_dir() or b"sesame" not in path.read_bytes()
