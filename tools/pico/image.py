"""A flash image with files already on it. Copying them takes the emulator most of a minute."""

from pathlib import Path

from littlefs import LittleFS

_FLASH_BYTES = 2 * 1024 * 1024
_BLOCK_BYTES, _BLOCKS = 4096, 212  # a Pico W keeps its files in the last 848 KB


def write_image(image: Path, lib: Path) -> Path:
    """What is in the folder `lib` goes into the board's /lib."""
    files = LittleFS(
        block_size=_BLOCK_BYTES, block_count=_BLOCKS, prog_size=256, disk_version=0x00020000
    )
    files.mkdir("lib")
    for path in sorted(lib.rglob("*")):
        name = f"lib/{path.relative_to(lib).as_posix()}"
        if path.is_dir():
            files.mkdir(name)
        else:
            with files.open(name, "wb") as file:
                file.write(path.read_bytes())
    image.write_bytes(bytes(files.context.buffer).rjust(_FLASH_BYTES, b"\xff"))
    return image
