"""Print how far the viper kernel is from the float one, over many models and controllers."""

from array import array

from midge.control import kernel, viper
from midge.control.model import Model

STEPS = 120
word = 1


def draw(low, high):
    global word
    word = (word * 75 + 74) % 65537
    return low + (high - low) * word / 65537


def drawn_model():
    model = Model()
    model.rate, model.slope, model.offset = draw(0.02, 0.2), draw(0, 0.6), draw(-0.05, 0.05)
    model.lag, model.swing, model.delay = draw(1, 5), draw(0, 1.5), draw(0, 3)
    model.bend, model.taper, model.curve = draw(-0.5, 1), draw(-0.5, 0.5), draw(-0.4, 0.8)
    model.dead_zone, model.friction, model.soak = draw(0, 0.1), draw(0, 0.03), draw(0, 0.3)
    model.soak_time = 40.0
    return model


def compare(closed):
    model = drawn_model()
    delay, shares, gains = model.stepped(1.0, 0.0)
    kp = 0.06 / model.rate
    shares = (
        (0.1, 0.0, 0.2) + shares + (0.0 if closed else 0.05, -0.5, 1.0, 0.1, 0.7, 0.4, 0.0, 0.01)
    )
    levels = array("h", [int(draw(-8000, 8000)) for _ in range(STEPS)])
    outcomes = []
    for each in (kernel, viper):
        drives = array("h", [5000 if k % 40 < 25 else -3000 for k in range(STEPS)])
        trace = each.traces(2 * STEPS)
        for row in (0, 1):
            counts = (STEPS, row * STEPS, delay + 3 * row, 60 * closed, 100 * closed)
            sums = each.simulate(counts, shares, gains + (kp, kp / 30, kp), drives, levels, trace)
        if closed:
            outcomes.append(list(sums) + [each.level(trace, k) for k in range(0, STEPS, 7)])
        else:
            pairs = ((-1, -1), (1, -1), (1, 1))
            outcomes.append([each.product(trace, STEPS, *pair) / STEPS for pair in pairs])
    assert max(outcomes[0]) > 0.1
    return max(abs(one - other) for one, other in zip(*outcomes))


print(max(compare(run % 2) for run in range(16)))
