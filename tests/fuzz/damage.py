"""What happens to files: bytes lost, doubled, flipped and mixed with foreign ones."""

import struct

_PIECES = [bytes([byte]) for byte in b"\0\n\r\t ,;.:\"'#[]{}()=-+e\\/\xff\xb0"]
_PIECES += [b"nan", b"inf", b"1e999", b"9" * 400, b"time", b"[min]", b"sep=", b"2024-13-01", b'"""']
_PIECES += [b"25:61:00", b"1,5", b"\xef\xbb\xbf", "²٣−".encode(), b"\n\n", b"true", b"%", b"1e308"]
_PIECES += [struct.pack("<i", n) for n in (0, 1, -1, 2**31 - 1, -(2**31), 51, 1000)]
_PIECES += [struct.pack("<d", x) for x in (float("nan"), float("inf"), 1e308, -1e308)]


def damaged(data, random):
    for _ in range(random.choice([1, 1, 2, 5])):
        # Headers come first, and hold most of a format's structure.
        at = int(len(data) * random.random() ** random.choice([1, 3]))
        size = random.choice([1, 2, 8, 50])
        piece, head, tail = random.choice(_PIECES), data[:at], data[at:]
        data = random.choice(
            [
                head + piece + tail,
                head + piece + tail[len(piece) :],
                head + random.randbytes(1) + tail[1:],
                head + tail[size:],
                head + tail[:size] + tail,
                data.replace(tail[:1] or piece, piece, 100),
                head,
            ]
        )
    return data
