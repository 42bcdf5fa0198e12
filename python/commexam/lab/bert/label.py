"""What each test frame says about its run. docs/bert.md describes the format."""

import struct
from typing import NamedTuple

_MARK = 0xB0  # plus the version
_PIECE_BYTES = 8
#: By version. The first has a check sum of one word, where the second has a `Signature`.
_FIELDS = {
    1: struct.Struct(f">BHIBBhB{_PIECE_BYTES}s"),
    2: struct.Struct(f">BHHIBBhB{_PIECE_BYTES}s"),
}
VERSION = 2
MAX_LEVELS, MAX_WORDS = 255, 2**32 - 1


def label_bytes(version: int) -> int:
    return _FIELDS[version].size


class Label(NamedTuple):
    #: It differs between schemes that send different samples. It has a word for each version.
    signature: tuple[int, ...]
    #: How many of the scheme's own frames, here called words, are sent at each level.
    words: int
    levels: int
    level_index: int
    level_db: float
    #: Each label carries one piece of the scheme's name.
    piece_index: int
    piece: bytes

    @property
    def version(self) -> int:
        return len(self.signature)

    def packed(self) -> bytes:
        rest = self._replace(level_db=round(100 * self.level_db))[1:]
        return _FIELDS[self.version].pack(_MARK + self.version, *self.signature, *rest)

    @staticmethod
    def read(data: bytes) -> "Label | None":
        """None if the bytes do not begin with a label of a version that we know."""
        version = data[0] - _MARK if data else 0
        if version not in _FIELDS or len(data) < label_bytes(version):
            return None
        _, *values = _FIELDS[version].unpack_from(data)
        label = Label(tuple(values[:version]), *values[version:])
        is_valid = label.words and label.level_index < label.levels
        return label._replace(level_db=label.level_db / 100) if is_valid else None


def name_pieces(name: str) -> list[bytes]:
    """The last piece ends with a zero byte."""
    text = name.encode(errors="replace")[: 32 * _PIECE_BYTES - 1] + b"\0"
    return [text[start : start + _PIECE_BYTES] for start in range(0, len(text), _PIECE_BYTES)]


def joined_name(pieces: dict[int, bytes]) -> tuple[str, bool]:
    """The name, with dots for the pieces that are missing, and whether it is complete."""
    last = max(pieces)
    text = b"".join(pieces.get(index, b"...") for index in range(last + 1))
    has_end = text.endswith(b"\0")
    name = text.rstrip(b"\0").decode(errors="replace") + ("" if has_end else "...")
    name = "".join(each if each.isprintable() else "?" for each in name)
    return name, has_end and len(pieces) == last + 1
