"""CRC-32 as in zlib, on builds that leave it out too."""

try:
    from binascii import crc32
except ImportError:

    def crc32(data: "bytes | bytearray | memoryview") -> int:  # type: ignore[misc]
        crc = 0xFFFFFFFF
        for byte in data:
            crc ^= byte
            for _ in range(8):
                crc = crc >> 1 ^ (0xEDB88320 if crc & 1 else 0)
        return crc ^ 0xFFFFFFFF
