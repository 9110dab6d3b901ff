"""Buffered reports outlast a stop and a kill."""

import time

from iec61850.peer import TRIGGERS, Client
from support.served import wait_for

BLOCK = "BR.brcbEvents01"
STATE = "PQA_QVVR1.DipStr"


def with_dip(hour):
    dip = {"at_s": 8, "duration_s": 0.2, "voltage": {"percent": 60}}
    return {"start": f"2026-01-01T{hour:02}:00:00Z", "events": [dip]}


def await_dips(served, count):
    wait_for(lambda: len([e for e in served.post("/data/events/list") if not e["open"]]) == count)


def edges_in(reports, count):
    """The first reports of a dip's beginning or end."""
    edges = []
    while len(edges) < count:
        report = reports.get(timeout=60)
        if "data" in report.reasons.get(STATE, ()):
            edges.append(report)
    return edges


def test_a_client_gets_what_happened_before_a_stop_and_goes_on_after_its_last_entry(station):
    with station(with_dip(0)) as served, Client(served.mms) as client:
        client.create_data_set("LLN0.Dips", [STATE + "[ST]"])
        reports = client.subscribe(BLOCK, "LLN0.Dips", TrgOps=TRIGGERS["data"], RptId="mine")
        begins, _ = edges_in(reports, 2)
    with station(with_dip(1)) as served:
        await_dips(served, 2)
    with station({"start": "2026-01-02"}) as served, Client(served.mms) as client:
        assert client.read("LLN0.brcbEvents01.RptID", "BR") == "mine"
        later = edges_in(client.subscribe(BLOCK, EntryId=begins.entry), 3)
        assert [report.values[STATE][0] for report in later] == [False, True, False]
        assert not any(report.overflow for report in later)


def test_after_a_kill_the_saved_entries_are_there_and_the_next_says_that_some_may_lack(station):
    with station(with_dip(0)) as served:
        await_dips(served, 1)
        time.sleep(62)  # They are saved each minute
        served.process.kill()
    with station(with_dip(1)) as served, Client(served.mms) as client:
        reports, taken = client.subscribe(BLOCK), []
        while sum("data" in report.reasons.get(STATE, ()) for report in taken) < 4:
            taken.append(reports.get(timeout=60))
        edges = [r.values[STATE][0] for r in taken if "data" in r.reasons.get(STATE, ())]
        assert edges == [True, False, True, False]
        assert [report.overflow for report in taken].count(True) == 1
        assert [report.entry for report in taken] == sorted({report.entry for report in taken})
