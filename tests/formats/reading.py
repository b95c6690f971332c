"""Reading a pool before it has players."""

from certcore.formats import loading
from certcore.formats.account import Account
from certcore.formats.reading_options import ReadingOptions


def read_pool(path, format=None, **options):
    account = Account(ReadingOptions(format, **options))
    with account.settling():
        pool, _ = loading.read_pool(path, account)
    return pool
