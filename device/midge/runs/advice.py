"""What a Tuner says when something is amiss. A board loads these words only then."""


def why_halted(failures: int, max_failures: int, mended_often: bool) -> str:
    what = "%d trials in a row failed" % failures
    if failures < max_failures:
        what = "the last trials failed, so the answer is not checked"
    if mended_often:
        return what + ": mend the rig, then raise max_failures to go on"
    return what + ": mend the rig and run again, or raise max_failures if the rig is sound"


def warning(has_answer: bool) -> str:
    if has_answer:
        return "warning: x0 gave no cost, so the answer was never compared with the start"
    return "warning: nothing met the requirements, so there is no answer"
