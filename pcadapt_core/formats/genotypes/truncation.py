"""Files that end within their last cell. A number without its last digits is still a number."""

from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.text import TextFile


def check_last_cell(file: TextFile, remarks: Remarks) -> None:
    """Refuse a last cell that is plainly cut, and warn of any other without a line end."""
    if file.ends_with_newline:
        return
    line, text = file.open_line
    *others, last = text.split()[-4:] or [b""]
    if (
        len(others) == 3
        and last not in (b".", b"./.", b".|.")
        and (_lacks_parts(last, others) or _is_short(last, others))
    ):
        raise file.error(line, "the file ends in the middle of a cell, so it is truncated")
    remarks.warn(
        f"The last line of {file.path.name} has no line end, so the file may be truncated."
    )


def _lacks_parts(last: bytes, others: list[bytes]) -> bool:
    def parts(cell: bytes) -> int:
        return cell.count(b":") + cell.count(b",")

    return last.endswith((b":", b",")) or parts(last) < min(map(parts, others))


def _is_short(last: bytes, others: list[bytes]) -> bool:
    """Programs write likelihoods with a fixed number of decimals."""
    are_fixed = len(set(map(len, others))) == 1 and all(cell[1:2] == b"." for cell in others)
    return are_fixed and len(others[0]) > 7 and len(last) < len(others[0])
