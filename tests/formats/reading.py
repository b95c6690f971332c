"""Reading a pool before it has players."""

from certcore.formats.account import Account
from certcore.formats.pools import recognition
from certcore.formats.reading_options import ReadingOptions


def read_pool(path, format=None, **options):
    account = Account(ReadingOptions(format, **options))
    pool, _ = recognition.read_pool(path, account)
    account.close()
    return pool
