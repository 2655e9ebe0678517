# Freezes Midge into a firmware build, where its code takes no RAM. In your board's manifest:
#     include("path/to/midge/firmware/manifest.py")
# Add viper=False there for a port that has no native emitter.
# There is no metadata(): an included file shares it with the board's manifest.
# ruff: noqa: F821 (the build defines these names)

from pathlib import Path

options.defaults(viper=True)

root = Path("../device/midge")
files = sorted(path.relative_to(root).as_posix() for path in root.rglob("*.py"))
if not options.viper:
    files.remove("control/viper.py")
package("midge", files=files, base_path="../device")
