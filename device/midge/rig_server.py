"""The name by which hosts of every release start a rig's server. It is not for programs."""

from .link.trial_server import TrialServer


def launch(module: str, trial: str, safe: str, watchdog_ms: int) -> None:
    """An empty `safe` means the module's `safe`, if it has one."""
    rig = __import__(module)
    hook = getattr(rig, safe) if safe else getattr(rig, "safe", None)
    watchdog = None
    if watchdog_ms:
        from machine import WDT

        watchdog = WDT(timeout=watchdog_ms)
    TrialServer(None, getattr(rig, trial), hook, watchdog).serve()
