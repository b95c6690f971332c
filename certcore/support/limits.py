"""Sizes past which input is refused. docs/files.md lists them for users."""

MAX_FILE_BYTES = 400_000_000  # after decompression
MAX_VERTICES = 200_000
MAX_PLAYERS = 200_000
MAX_ARCS = 6_000_000
MAX_CONTAINERS = 7_000_000  # lists and objects in JSON or YAML: one for each arc, and some to spare
MAX_VALUES = 20_000_000  # in JSON or YAML; elements in XML; cells in a workbook
MAX_LINES = 7_000_000  # in a table, or in a file with a line for each arc
MAX_ROWS = 1_000_000  # in a table of owners or a matching
MAX_ROW_LENGTH = 100_000  # characters in a row of a table
MAX_COLUMNS = 1_000  # unused ones in a table, or different attributes of arcs or people
MAX_NESTING = 64
MAX_DIGITS = 400  # on either side of the point, written out in full; every finite float fits
MAX_INTEGER_DIGITS = 1_000  # in JSON; a proof holds weights scaled to whole numbers
MAX_LEVELS = 20  # of a ranking
MAX_SETTING = 1_000_000_000  # of a slack, or of a limit on coalitions

CYCLE_LIMITS = range(2, 7)  # what a game may set as the most pairs in a cycle
CHAIN_LIMITS = range(21)  # and in a chain
