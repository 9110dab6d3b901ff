"""libiec61850's client, as pyiec61850-ng ships it. By ctypes, since its callbacks need threads."""

import ctypes as c
import importlib.metadata
import queue
import struct
import time
from dataclasses import dataclass

FILES = importlib.metadata.files("pyiec61850-ng")
LIBRARY = c.CDLL(str(next(f for f in FILES if f.name.startswith("libiec61850")).locate()))
REPORT_HANDLER = c.CFUNCTYPE(None, c.c_void_p, c.c_void_p)
FILE_HANDLER = c.CFUNCTYPE(c.c_bool, c.c_void_p, c.c_void_p, c.c_uint32)
TYPES = (
    "array struct boolean bits signed unsigned float octets text - entry-time - - - time failure"
)
TYPES = TYPES.split()
REASONS = {1: "data", 2: "quality", 4: "update", 8: "integrity", 16: "interrogation"}
TRIGGERS = {name: bit for bit, name in REASONS.items()}
GOOD, INVALID, QUESTIONABLE = 0, 2, 3
BLOCK_FIELDS = {"RptId": 1, "RptEna": 2, "Resv": 4, "DataSetReference": 8, "OptFlds": 32}
BLOCK_FIELDS |= {"BufTm": 64, "TrgOps": 256, "IntgPd": 512, "GI": 1024, "PurgeBuf": 2048}
BLOCK_FIELDS |= {"EntryId": 4096, "ResvTms": 16384}


class RefusedError(Exception):
    """With the library's name for the cause."""


class ApplicationError(c.Structure):
    _fields_ = (("number", c.c_int), ("error", c.c_int), ("cause", c.c_int))


def call(name, *arguments, returns=c.c_void_p):
    function = LIBRARY[name]
    function.restype = returns
    result = function(*(a.encode() if isinstance(a, str) else a for a in arguments))
    if returns is c.c_void_p and result:
        return c.c_void_p(result)
    return result.decode() if isinstance(result, bytes) else result


def items(linked_list):
    while linked_list := call("LinkedList_getNext", linked_list):
        yield call("LinkedList_getData", linked_list)


def texts(linked_list):
    return [c.string_at(item).decode() for item in items(linked_list)]


@dataclass
class Time:
    seconds: float
    quality: int


def to_python(value):
    def get(name, returns=c.c_int):
        return call("MmsValue_" + name, value, returns=returns)

    match TYPES[get("getType")]:
        case "array" | "struct":
            count = get("getArraySize")
            return [to_python(call("MmsValue_getElement", value, n)) for n in range(count)]
        case "boolean":
            return get("getBoolean", c.c_bool)
        case "bits":
            return get("getBitStringAsInteger")
        case "signed" | "unsigned":
            return get("toInt64", c.c_int64)
        case "float":
            return get("toFloat", c.c_float)
        case "octets":
            return c.string_at(get("getOctetStringBuffer", c.c_void_p), get("getOctetStringSize"))
        case "text":
            return get("toString", c.c_char_p)
        case "entry-time":
            return get("getBinaryTimeAsUtcMs", c.c_uint64) / 1000
        case "time":
            whole, rest = struct.unpack(">II", c.string_at(get("getUtcTimeBuffer", c.c_void_p), 8))
            return Time(whole + (rest >> 8) / 2**24, rest & 255)
    raise RefusedError(f"access error {get('getDataAccessError')}")


def to_mms(value):
    if isinstance(value, bool):
        return call("MmsValue_newBoolean", value)
    if isinstance(value, bytes):
        octets = call("MmsValue_newOctetString", len(value), len(value))
        call("MmsValue_setOctetString", octets, value, len(value))
        return octets
    if isinstance(value, str):
        return call("MmsValue_newVisibleString", value)
    return call("MmsValue_newUnsignedFromUint32", value)


def shape_of(specification):
    """A list of names and shapes, a count and a shape, or a type and its size."""

    def get(name, *arguments, returns=c.c_void_p):
        return call("MmsVariableSpecification_" + name, specification, *arguments, returns=returns)

    kind, size = TYPES[get("getType", returns=c.c_int)], get("getSize", returns=c.c_int)
    if kind == "array":
        return size, shape_of(get("getArrayElementSpecification"))
    if kind != "struct":
        return kind, abs(size) if kind in ("bits", "signed", "unsigned", "float", "text") else None
    parts = [get("getChildSpecificationByIndex", n) for n in range(size)]
    names = [call("MmsVariableSpecification_getName", p, returns=c.c_char_p) for p in parts]
    return list(zip(names, map(shape_of, parts), strict=True))


@dataclass
class Report:
    values: dict  # By member, as LN.DO
    reasons: dict
    number: int
    entry: bytes | None
    overflow: bool
    more_follow: bool


class Client:
    """References are given without the logical device."""

    def __init__(self, port, password=None, largest=None, device="SAGITTAMEAS", host="127.0.0.1"):
        self.device, self.host, self.handlers = device, host, []
        self._connect(port, password, largest)
        for _ in range(5):
            if not self._is_stuck():
                return
            self.__exit__()
            self._connect(port, password, largest)

    def _is_stuck(self):
        """The library notes that it is connecting only after it has begun. If the association
        is quicker than that, it calls itself connected and refuses to send anything."""
        connected = 2
        try:
            self.ask_mms("identify")
        except RefusedError:
            time.sleep(0.3)  # Had the server hung up, the state would say so by now
            assert call("IedConnection_getState", self.connection, returns=c.c_int) == connected
            return True
        return False

    def _connect(self, port, password, largest):
        self.connection = call("IedConnection_create")
        self.mms = call("IedConnection_getMmsConnection", self.connection)
        call("IedConnection_setRequestTimeout", self.connection, 30000)
        call("IedConnection_setConnectTimeout", self.connection, 30000)
        if largest:
            call("MmsConnection_setLocalDetail", self.mms, largest)
        if password:
            secret = call("AcseAuthenticationParameter_create")
            call("AcseAuthenticationParameter_setAuthMechanism", secret, 1)
            call("AcseAuthenticationParameter_setPassword", secret, password)
            parameters = call("MmsConnection_getIsoConnectionParameters", self.mms)
            call("IsoConnectionParameters_setAcseAuthenticationParameter", parameters, secret)
        try:
            self.ask("connect", self.host, port)
        except RefusedError:
            self.__exit__()
            raise

    def __enter__(self):
        return self

    def __exit__(self, *_):
        call("IedConnection_destroy", self.connection)

    def ask(self, service, *arguments, returns=c.c_void_p):
        error = c.c_int()
        name = "IedConnection_" + service
        result = call(name, self.connection, c.byref(error), *arguments, returns=returns)
        if error.value:
            raise RefusedError(call("IedClientError_toString", error, returns=c.c_char_p))
        return result

    def ask_mms(self, service, *arguments):
        error = c.c_int()
        result = call("MmsConnection_" + service, self.mms, c.byref(error), *arguments)
        if error.value:
            raise RefusedError(f"MMS error {error.value}")
        return result

    def whole(self, reference):
        return reference if reference.startswith("@") else f"{self.device}/{reference}"

    def read(self, reference, constraint="MX"):
        code = call("FunctionalConstraint_fromString", constraint, returns=c.c_int)
        return to_python(self.ask("readObject", self.whole(reference), code))

    def write(self, reference, constraint, value):
        code = call("FunctionalConstraint_fromString", constraint, returns=c.c_int)
        self.ask("writeObject", self.whole(reference), code, to_mms(value))

    def members(self, data_set):
        found = texts(self.ask("getDataSetDirectory", self.whole(data_set), None))
        return [member.split("/")[1] for member in found]

    def create_data_set(self, name, members):
        kept = [c.create_string_buffer(self.whole(member).encode()) for member in members]
        linked_list = call("LinkedList_create")
        for member in kept:
            call("LinkedList_add", linked_list, member)
        self.ask("createDataSet", self.whole(name), linked_list)

    def delete_data_set(self, name):
        return self.ask("deleteDataSet", self.whole(name), returns=c.c_bool)

    def set_block(self, block, **fields):
        """`block` is such as BR.brcbEvents01."""
        values = self.ask("getRCBValues", self.whole("LLN0." + block), None)
        for name, value in fields.items():
            given = to_mms(value) if name == "EntryId" else value
            call("ClientReportControlBlock_set" + name, values, given)
        self.ask("setRCBValues", values, sum(BLOCK_FIELDS[name] for name in fields), True)

    def subscribe(self, block, data_set=None, **fields):
        """Enables it, and gives the queue of its reports."""
        constraint, name = block.split(".")
        if data_set:
            fields["DataSetReference"] = self.whole(data_set).replace(".", "$")
        else:
            data_set = self.read(f"LLN0.{name}.DatSet", constraint).split("/")[1].replace("$", ".")
        members = [member.split("[")[0] for member in self.members(data_set)]
        reports = queue.Queue()

        def receive(_, report):
            def get(what, *arguments, returns=c.c_bool):
                return call("ClientReport_" + what, c.c_void_p(report), *arguments, returns=returns)

            values, reasons = {}, {}
            for index, member in enumerate(members):
                if bits := get("getReasonForInclusion", index, returns=c.c_int):
                    all_values = get("getDataSetValues", returns=c.c_void_p)
                    values[member] = to_python(call("MmsValue_getElement", all_values, index))
                    reasons[member] = {text for bit, text in REASONS.items() if bits & bit}
            entry = get("getEntryId", returns=c.c_void_p)
            number = get("getSeqNum", returns=c.c_uint16)
            flags = get("getBufOvfl"), get("getMoreSeqmentsFollow")
            reports.put(Report(values, reasons, number, entry and to_python(entry), *flags))

        self.handlers.append(REPORT_HANDLER(receive))
        identifier = fields.get("RptId") or self.read(f"LLN0.{name}.RptID", constraint)
        where = self.whole("LLN0." + block)
        handler = self.handlers[-1]
        call(
            "IedConnection_installReportHandler", self.connection, where, identifier, handler, None
        )
        self.set_block(block, **fields, RptEna=True)
        return reports

    def operate(self, reference, value, test=False):
        """None if it was done, and otherwise the additional cause."""
        control = call("ControlObjectClient_create", self.whole(reference), self.connection)
        call("ControlObjectClient_setOrigin", control, "station", 2)
        call("ControlObjectClient_setTestMode", control, test)
        time = c.c_uint64(0)
        done = call("ControlObjectClient_operate", control, to_mms(value), time, returns=c.c_bool)
        error = call("ControlObjectClient_getLastApplError", control, returns=ApplicationError)
        call("ControlObjectClient_destroy", control)
        return None if done else error.cause

    def files(self, folder=None):
        def get(name, entry, returns):
            return call("FileDirectoryEntry_" + name, entry, returns=returns)

        entries = items(self.ask("getFileDirectory", folder))
        return {get("getFileName", e, c.c_char_p): get("getFileSize", e, c.c_int) for e in entries}

    def download(self, name):
        pieces = []

        def receive(_, data, size):
            pieces.append(c.string_at(data, size))
            return True

        self.ask("getFile", name, FILE_HANDLER(receive), None)
        return b"".join(pieces)
