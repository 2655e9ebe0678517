"""Check the portable algorithms against their published results.

python tools/published errors    the papers' tables, and the authors' code on six functions
python tools/published ranks     13 compact algorithms on CEC 2014
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from published.command import main

if __name__ == "__main__":
    main()
