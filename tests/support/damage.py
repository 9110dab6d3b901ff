"""Damage to a store."""

import sqlite3


def overwrite(path, offset, count, byte=0xA5):
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(bytes([byte]) * count)


def root_page_of(store, table):
    connection = sqlite3.connect(store)
    [[page]] = connection.execute("SELECT rootpage FROM sqlite_schema WHERE name = ?", [table])
    connection.close()
    return 4096 * (page - 1)
