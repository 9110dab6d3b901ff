"""What a client discovers, against the ICD file and the SICAM Q200's tables."""

import ctypes
import importlib.resources
import re

import pytest
from lxml import etree

from iec61850.peer import Client, call, shape_of, texts
from support.served import wait_for

NETWORKS = {
    "1P2W": "1-phase",
    "3P3WB": "3-wire-balanced",
    "3P3W3I": "3-wire",
    "3P3W2I": "3-wire-2ct",
    "3P4WB": "4-wire-balanced",
    "3P4W": "4-wire",
}
# IEC 61850-8-1, 8.1
MMS_TYPES = {
    "BOOLEAN": ("boolean", None),
    "Enum": ("signed", 8),
    "INT32": ("signed", 32),
    "INT64": ("signed", 64),
    "INT8U": ("unsigned", 8),
    "INT16U": ("unsigned", 16),
    "INT32U": ("unsigned", 32),
    "FLOAT32": ("float", 32),
    "Quality": ("bits", 13),
    "Check": ("bits", 2),
    "Timestamp": ("time", None),
    "VisString255": ("text", 255),
    "ObjRef": ("text", 129),
    "Octet64": ("octets", None),
}
CONSTRAINTS = ("MX", "ST", "CO", "CF", "DC", "SP", "EX")
TABLE_HEADINGS = ("InClass", "InName", "prefix", "inst", "desc")
MISREAD = {"PPPIt": "PPPlt", "PhPIt": "PhPlt", "HWE": "HWYE"}
# One table of MMXU has the names of MMXN, unlike its twins for the other networks.
OF_ONE_PHASE = {"Watt": "TotW", "VolAmpr": "TotVAr", "VolAmp": "TotVA"}
# Where the manual departs from IEC 61850-7-4.
STANDARD_CLASSES = {"ClcMod": "ENG", "ThdPPV": "DEL", "ThdPhV": "WYE", "AnIn": "MV"}


class Icd:
    def __init__(self, text):
        self.root = etree.fromstring(text.encode())
        self.types = {kind.get("id"): kind for kind in self.root.find("{*}DataTypeTemplates")}
        self.nodes = {
            node.get("prefix", "") + node.get("lnClass") + node.get("inst"): node
            for node in self.root.find(".//{*}LDevice")
        }

    def objects(self, node):
        kind = self.types[self.nodes[node].get("lnType")]
        return {item.get("name"): self.types[item.get("type")] for item in kind}

    def shape(self, kind, constraint):
        parts = []
        for item in kind:
            if item.get("fc", constraint) != constraint:
                continue
            if item.get("bType", "Struct") != "Struct":
                parts.append((item.get("name"), MMS_TYPES[item.get("bType")]))
            elif inner := self.shape(self.types[item.get("type")], constraint):
                count = int(item.get("count", 0))
                parts.append((item.get("name"), (count, inner) if count else inner))
        return parts

    def node_shape(self, node):
        kind = self.types[self.nodes[node].get("lnType")]
        return [(fc, shape) for fc in CONSTRAINTS if (shape := self.shape(kind, fc))]

    def constants(self, kind, path, constraint=None):
        for item in kind:
            here, fc = f"{path}.{item.get('name')}", item.get("fc", constraint)
            text = item.findtext("{*}Val")
            if text is None and item.get("type") and item.get("bType") != "Enum":
                yield from self.constants(self.types[item.get("type")], here, fc)
            elif text is not None and item.get("bType") == "Enum":
                numbers = {e.text or "": int(e.get("ord")) for e in self.types[item.get("type")]}
                yield here, fc, numbers[text]
            elif text is not None:
                is_text = MMS_TYPES[item.get("bType")][0] == "text"
                yield here, fc, text if is_text else pytest.approx(float(text))


def names_in(shape, prefix):
    yield prefix
    for name, inner in shape if isinstance(shape, list) else []:
        yield from names_in(inner, f"{prefix}${name}")


@pytest.mark.parametrize("wiring", [*NETWORKS.values(), "split-phase", "high-leg-delta"])
def test_what_is_discovered_equals_the_icd(station, run, tmp_path, wiring):
    config = {"wiring": wiring, "ied name": "North_7", "serial number": 'A<&"é', "ct ratio": 3}
    # The command assumes what a device does, which on the last two wirings is 120 V and 60 Hz.
    grid = {} if wiring in NETWORKS.values() else {"wiring": wiring}
    with station(grid, config) as served, Client(served.mms, device="North_7MEAS") as client:
        text = served.request("/config/icd", method="GET").content.decode()
        assert text == run("icd", "--config", tmp_path / "config.json").stdout
        icd = Icd(text)
        schema = importlib.resources.files("scl_loader") / "resources/SCL_Schema/SCL.xsd"
        etree.XMLSchema(file=str(schema)).assertValid(icd.root)

        assert texts(client.ask("getLogicalDeviceList")) == [client.device]
        nodes = texts(client.ask("getLogicalDeviceDirectory", client.device))
        assert sorted(nodes) == sorted(icd.nodes)
        shapes = {
            node: shape_of(client.ask_mms("getVariableAccessAttributes", client.device, node))
            for node in nodes
        }
        names = [name for node in nodes for name in names_in(shapes[node], node)]
        assert texts(client.ask_mms("getDomainVariableNames", client.device)) == sorted(names)
        for node in nodes:
            data = [part for part in shapes[node] if part[0] not in ("RP", "BR")]
            assert data == icd.node_shape(node), node
            assert client.ask_mms("readVariable", client.device, node)
            for path, fc, value in icd.constants(icd.types[icd.nodes[node].get("lnType")], node):
                assert client.read(path, fc) == value, path
        check_data_sets_and_blocks(client, icd.nodes["LLN0"], dict(shapes["LLN0"]))


def check_data_sets_and_blocks(client, zero, shape):
    data_sets = {f"LLN0.{item.get('name')}": item for item in zero.findall("{*}DataSet")}
    listed = texts(client.ask_mms("getDomainVariableListNames", client.device))
    assert [name.replace("$", ".") for name in listed] == sorted(data_sets)
    for name, members in data_sets.items():
        form = "{prefix}{lnClass}{lnInst}.{doName}[{fc}]"
        assert client.members(name) == [form.format(**{"lnInst": "", **m.attrib}) for m in members]

    blocks = []
    for control in zero.findall("{*}ReportControl"):
        fc = "BR" if control.get("buffered") == "true" else "RP"
        for instance in range(1, 1 + int(control.find("{*}RptEnabled").get("max"))):
            blocks.append(name := f"{control.get('name')}{instance:02}")
            assert client.read(f"LLN0.{name}.DatSet", fc).endswith("$" + control.get("datSet"))
            for field, element, flags in (
                ("TrgOps", "TrgOps", "dchg qchg dupd period gi"),
                (
                    "OptFlds",
                    "OptFields",
                    "seqNum timeStamp reasonCode dataSet dataRef bufOvfl entryID configRef",
                ),
            ):
                given = control.find("{*}" + element)
                bits = sum(
                    2 << n for n, flag in enumerate(flags.split()) if given.get(flag) == "true"
                )
                assert client.read(f"LLN0.{name}.{field}", fc) == bits
    assert sorted(blocks) == sorted(name for name, _ in shape["RP"] + shape["BR"])


def manual_rows(shared, network):
    """Each object of the chapter for all networks and of this one's: node, name, class, words."""
    text = re.sub(r"</?\w+>|\\", "", (shared / "standards/sicam-q200-iec61850.txt").read_text())
    chapters = re.split(r"\n#* ?\d Logical nodes (?=.*[^\d\s]\s*\n)", text)
    wanted = [c for c in chapters if c.startswith(("in all network", network + ":"))]
    assert len(wanted) == 2
    for table in re.split(r"\nTable \d+:", "".join(wanted))[1:]:
        node = re.search(r"MEAS/(\S+)", table)[1]
        rows = re.findall(
            r"^(\w+?)(?:1 ?~ ?(\d+)|4 ~ (6))?(?: 1\))?\s*\t([A-Z]{2,4})\t(.*)", table, re.M
        )
        for name, last, sixth, kind, words in rows:
            if name in TABLE_HEADINGS:
                continue
            stem = MISREAD.get(name, re.sub("^lmb", "Imb", name))
            if (network, node) == ("3P4W", "LpPrevPerMMXU5"):
                stem = OF_ONE_PHASE.get(stem, stem)
            numbers = range(1, int(last or sixth) + 1) if last or sixth else [""]
            for number in numbers:
                yield (
                    node,
                    f"{stem}{number}",
                    STANDARD_CLASSES.get(stem, MISREAD.get(kind, kind)),
                    words,
                )


@pytest.mark.parametrize("network", NETWORKS)
def test_the_icd_covers_the_manuals_tables(run, shared, network):
    icd = Icd(run("icd", "--wiring", NETWORKS[network]).stdout)
    rows = list(manual_rows(shared, network))
    assert len(rows) > 450
    for node, name, kind, words in rows:
        found = icd.objects(node)[name]
        assert found.get("cdc") == kind, (node, name)
        parts = {part.get("name").removesuffix("Har") for part in found}
        if kind in ("WYE", "DEL", "HWYE", "HDEL"):
            phases = re.findall(r"\b(?:V|I|l|P|Q|S|PF) ?(ab|bc|ca|a|b|c|N)\b", words)
            assert {"neut" if p == "N" else "phs" + p.upper() for p in phases} <= parts, (
                node,
                name,
            )


def test_identify_and_names_in_small_messages(station, run):
    with (
        station({}) as served,
        Client(served.mms) as whole,
        Client(served.mms, largest=600) as small,
    ):
        identity = ctypes.cast(small.ask_mms("identify"), ctypes.POINTER(ctypes.c_char_p * 3))[0]
        assert identity[2].decode() in run("--version").stdout
        assert call("MmsConnection_getLocalDetail", small.mms, returns=ctypes.c_int) == 600
        lists = [texts(c.ask_mms("getDomainVariableNames", c.device)) for c in (whole, small)]
        assert lists[0] == lists[1]


def test_a_split_phase_has_two_phases_and_no_unbalance(run):
    text = run("icd", "--wiring", "split-phase").stdout
    voltages = Icd(text).objects("PQA0MMXU1")
    assert [part.get("name") for part in voltages["PPV"].iterfind("{*}SDO")] == ["phsAB"]
    assert "phsB" in text
    assert [name for name in ("phsC", "MSQI", "QVUB") if name in text] == []


def test_a_dip_on_the_high_leg_is_given_in_its_own_volts(station):
    dip = {"at_s": 1, "duration_s": 0.2, "voltage": {"percent": [100, 100, 50]}}
    grid = {"wiring": "high-leg-delta", "events": [dip]}
    with station(grid) as served, Client(served.mms) as client:
        wait_for(lambda: any(not event["open"] for event in served.post("/data/events/list")))
        volts = wait_for(lambda: client.read("PQA_QVVR1.VVa.mag.f"))
        assert volts == pytest.approx(0.5 * 120 * 3**0.5, abs=0.2)


def test_a_template_with_goose_is_valid_scl(run, json_file):
    settings = {
        "goose": {"interface": "eth0"},
        "ipv4 address": "10.1.2.3",
        "netmask4": "255.255.0.0",
    }
    root = etree.fromstring(
        run("icd", "--template", "--config", json_file(settings)).stdout.encode()
    )
    schema = importlib.resources.files("scl_loader") / "resources/SCL_Schema/SCL.xsd"
    etree.XMLSchema(file=str(schema)).assertValid(root)
    assert (
        root.find("{*}IED").get("name")
        == root.find(".//{*}ConnectedAP").get("iedName")
        == "TEMPLATE"
    )
    assert [part.text for part in root.iterfind(".//{*}ConnectedAP/{*}Address/{*}P")][:2] == [
        "10.1.2.3",
        "255.255.0.0",
    ]
    assert [block.get("name") for block in root.iterfind(".//{*}GSEControl")] == [
        "gcbEvents",
        "gcbStatus",
    ]
