"""PQDIF files as another maker's software would write them, by a writer that is not Sagitta's."""

import struct
import uuid
from dataclasses import dataclass, field
from datetime import UTC, datetime

import numpy as np

SIGNATURE = uuid.UUID("4a111440-e49f-11cf-9900-505144494600")
DAY_ZERO = datetime(1899, 12, 30, tzinfo=UTC)
COLLECTION, SCALAR, VECTOR = 1, 2, 3


@dataclass
class Channel:
    """Identifiers go without their prefix. `values` has an array for each value type."""

    name: str
    phase: str
    characteristic: str
    unit: str
    seconds: object
    values: dict
    measured: str = "VOLTAGE"
    kind: str = "VALUELOG"
    order: int | None = None
    nominal: float | None = None


@dataclass
class Observation:
    start: datetime
    channels: list
    category: str | None = None
    tags: dict = field(default_factory=dict)


def physical(value):
    """The kind of element, its physical type and its bytes."""
    match value:
        case uuid.UUID():
            return SCALAR, 60, value.bytes_le
        case datetime():
            since = value - DAY_ZERO
            return (
                SCALAR,
                50,
                struct.pack("<Id", since.days, since.seconds + since.microseconds / 1e6),
            )
        case np.int16():
            return SCALAR, 21, value.tobytes()
        case int():
            return SCALAR, 32, struct.pack("<I", value)
        case float():
            return SCALAR, 41, struct.pack("<d", value)
        case str():
            text = value.encode("cp1252") + b"\0"
            return VECTOR, 10, struct.pack("<I", len(text)) + text
    numbers = np.asarray(value, "<f8")
    return VECTOR, 41, struct.pack("<I", len(numbers)) + numbers.tobytes()


class Writer:
    def __init__(self, ids):
        self.ids = ids

    def encode(self, members, body):
        """Appends a collection, which is a list of tags and values, and returns its size."""
        table = len(body)
        body += struct.pack("<I", len(members)) + bytes(28 * len(members))
        for place, (tag, value) in enumerate(members):
            link = len(body)
            if isinstance(value, list):
                kind, number, size = COLLECTION, 0, self.encode(value, body)
            else:
                kind, number, content = physical(value)
                body += content + bytes(-len(content) % 4)
                size = len(body) - link
            entry = self.ids["tag" + tag].bytes_le + struct.pack(
                "<BBxxII", kind, number, link, size
            )
            body[table + 4 + 28 * place : table + 32 + 28 * place] = entry
        return 4 + 28 * len(members)

    def series_definition(self, channel, value_type):
        unit = "SECONDS" if value_type in ("TIME", "DURATION") else channel.unit
        members = [
            ("ValueTypeID", self.ids["ID_SERIES_VALUE_TYPE_" + value_type]),
            ("QuantityUnitsID", self.ids["ID_QU_" + unit]),
            ("QuantityCharacteristicID", self.ids["ID_QC_" + channel.characteristic]),
            ("StorageMethodID", 1),
        ]
        nominal = [("SeriesNominalQuantity", float(channel.nominal))] if channel.nominal else []
        return "OneSeriesDefn", members + nominal

    def definition(self, channel):
        series = [self.series_definition(channel, kind) for kind in ("TIME", *channel.values)]
        return "OneChannelDefn", [
            ("ChannelName", channel.name),
            ("PhaseID", self.ids["ID_PHASE_" + channel.phase]),
            ("QuantityTypeID", self.ids["ID_QT_" + channel.kind]),
            ("QuantityMeasuredID", self.ids["ID_QM_" + channel.measured]),
            ("SeriesDefns", series),
        ]

    def observation(self, observation, first_definition):
        instances = []
        for index, channel in enumerate(observation.channels, first_definition):
            arrays = [np.asarray(channel.seconds, float)]
            arrays += [np.broadcast_to(v, arrays[0].shape) for v in channel.values.values()]
            series = [("OneSeriesInstance", [("SeriesValues", array)]) for array in arrays]
            order = [] if channel.order is None else [("ChannelGroupID", np.int16(channel.order))]
            members = [("ChannelDefnIdx", index), ("SeriesInstances", series), *order]
            instances.append(("OneChannelInst", members))
        members = [("ObservationName", "Log"), ("TimeStart", observation.start)]
        if observation.category:
            category = self.ids["ID_DISTURB_1159_" + observation.category]
            members.append(("DisturbanceCategoryID", category))
        return "RecObservation", [
            *members,
            *observation.tags.items(),
            ("ChannelInstances", instances),
        ]

    def write(self, path, observations, name="Mill Lane"):
        channels = [channel for one in observations for channel in one.channels]
        source = [("NameDS", name), ("ChannelDefns", [self.definition(c) for c in channels])]
        records = [("Container", [("FileName", path.name)]), ("RecDataSource", source)]
        defined = 0
        for observation in observations:
            records.append(self.observation(observation, defined))
            defined += len(observation.channels)
        content = bytearray()
        for number, (tag, members) in enumerate(records, 1):
            body = bytearray()
            self.encode(members, body)
            link = len(content) + 64 + len(body) if number < len(records) else 0
            content += SIGNATURE.bytes_le + self.ids["tag" + tag].bytes_le
            content += struct.pack("<4I16x", 64, len(body), link, 0) + body
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        return path
