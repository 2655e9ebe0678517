"""Compare `auto` with its peers at small budgets.

python tools/few_trials bbob     the share of BBOB's targets reached, in 3-D and 10-D
python tools/few_trials large    the same in 40-D and 100-D, against 3some
python tools/few_trials pid      noisy PID tuning on the held-out plants
python tools/few_trials rigs     4 to 12 gains on the held-out rigs; --gp adds Optuna's GP sampler
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from few_trials.command import main

if __name__ == "__main__":
    main()
