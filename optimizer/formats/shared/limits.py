"""How much a file may hold. Together these limits cap the memory that reading takes."""

from optimizer.errors import InputError

MB = 1_000_000

MAX_FILE_BYTES = 200 * MB
"""For SNDlib and other XML, whose bulk is skipped as it streams by."""
MAX_UNICODE_BYTES = 64 * MB
"""For those when they are not ASCII: their text can take four times their size."""
MAX_DOCUMENT_BYTES = 20 * MB
"""For JSON, GML and spreadsheets, which are held whole."""
MAX_UNPACKED_BYTES = 64 * MB
MAX_ARCHIVE_MEMBERS = 1_000
MAX_WORKBOOK_MEMORY = 512 * MB
MAX_WORKBOOK_SECONDS = 30

MAX_NODES = 10_000
MAX_LINKS = 50_000
MAX_DEMANDS = 250_000
MAX_ELEMENTS = 1_500_000
"""XML elements that are kept, or the cells of a spreadsheet."""
MAX_COLUMNS = 200
"""Of a list, or attributes of a node or edge. A matrix may be wider."""
MAX_DEPTH = 100
MAX_LINE_LENGTH = 1_000_000
MAX_NAME_LENGTH = 200
MAX_PROBLEMS = 1_000


def check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(f"{what} is larger than the limit of {limit // MB} MB")


def check_count(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(f"the file has more than {limit:,} {things}, which is the limit")
