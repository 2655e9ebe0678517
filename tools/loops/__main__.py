"""The autotuner on simulated plants.

python tools/loops compare      beside a relay, SIMC and black-box search, on the held-out plants
python tools/loops trust        is `confirmed` ever wrong, with `duration` off by up to 3 times?
python tools/loops optimizers   which of Midge's algorithms searches a model best
python tools/loops pico         heap and time on the emulated Pico
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from loops.command import main

if __name__ == "__main__":
    main()
