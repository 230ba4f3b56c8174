"""How large a file may be. Each limit is tested before the memory that it guards is spent."""

MEGABYTE = 1_000_000

MAX_FILE_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 300 * MEGABYTE
MAX_DEPTH = 32
MAX_VALUES = 20_000_000
MAX_JSON_CONTAINERS = 500_000
MAX_LOCATIONS = 3000
MAX_COLUMNS = 200
