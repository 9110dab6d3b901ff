"""An independent PQDIF reader, and identifiers from an independent table."""

import importlib.util
import sys
import uuid
from datetime import datetime, timedelta

# Enel GSTQ002, 5.6 and 5.8
ENELS_OWN = {
    "ID_INRUSH_CURRENT": "0dec995f-2f83-4302-bc62-29674c530b87",
    "ID_LOW_TO_HIGH_INPUT": "01cf23bd-ac40-416b-84c9-1164368fdc0b",
    "ID_HIGH_TO_LOW_INPUT": "89f6b3cf-e2f5-4ac9-a242-afe5535fba4e",
    "ID_TIME_NO_SYNC": "59402026-7a96-44d3-b199-669b51a5d0f4",
    "ID_MEMORY_FULL": "08a90717-6263-4119-aeb6-1e602d17c813",
    "ID_VOLTAGE_ANOMALY": "79678710-b45e-4936-866e-9f5ab5d04727",
}


def load_reader(shared):
    path = shared / "tools" / "pqdif_reader.py"
    spec = importlib.util.spec_from_file_location("pqdif_reader", path)
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def load_ids(shared):
    lines = (shared / "reference" / "pqdif-ids.tsv").read_text().splitlines()
    values = dict(line.split("\t")[:2] for line in lines) | ENELS_OWN
    guids = {name: uuid.UUID(value) for name, value in values.items() if len(value) == 36}
    return guids | {name: int(value) for name, value in values.items() if value.isdigit()}


def events_of(file):
    return [observation for observation in file.observations if observation.category]


def is_at(stamp, text, microseconds=1):
    return abs(stamp.utc() - datetime.fromisoformat(text)) <= timedelta(microseconds=microseconds)
