"""`auto` beside its peers at small budgets: BBOB, PID tuning, and rigs with many gains."""
