"""Texts that live in a file: they must read as before, and no stale pointer may keep them."""

import ast

import pytest
from hypothesis import given
from hypothesis import strategies as st

from midge import Optimizer
from midge_host.linker.texts import TEXTS, Texts

BAD_CALLS = [
    "Optimizer([(1, 0)])",
    "Optimizer([(0, 1, 'log')])",
    "Optimizer([(0, 1)], 'nelder')",
    "Optimizer([(0, 1)], 'de')",
    "Optimizer([(0, 1)], budget=0)",
    "Optimizer([(0, 1)], x0=[2])",
    "Optimizer([(0, 1)], noisy=2)",
    "Optimizer([(0, 1)], 'ri-cbfo', options={'speed': 1})",
    "Optimizer([(0, 1)], 'cde', options={'crossover': 'none'})",
    "Optimizer.restore(b'nonsense')",
    "Optimizer.restore(Optimizer([(0, 1)]).snapshot()[:-1])",
]


@pytest.mark.parametrize("oldest", [False, True])
def test_the_messages_are_those_of_the_source(micropython, oldest_micropython, oldest):
    expected = []
    for call in BAD_CALLS:
        with pytest.raises(ValueError, match=" ") as caught:
            eval(call, {"Optimizer": Optimizer})
        expected.append(str(caught.value))
    program = f"""
from midge import Optimizer
for call in {BAD_CALLS}:
    try:
        eval(call)
    except ValueError as error:
        print(error)"""
    printed = micropython(program, interpreter=oldest_micropython if oldest else None)
    assert printed.splitlines() == expected


@given(st.lists(st.text(), min_size=1, max_size=4), st.text())
def test_any_text_comes_back_as_it_was(tmp_path, monkeypatch, values, message):
    texts = Texts()
    source = texts.take_all(
        f"def main():\n    raise ValueError({message!r}, held)\nheld = {values}"
    )
    (tmp_path / TEXTS.name).write_text(texts.content, "utf-8", newline="\n")
    names = {}
    with monkeypatch.context() as patch:
        patch.setattr("midge.__path__", str(tmp_path))  # one string, as on a board
        exec(source, names)
        with pytest.raises(ValueError, match=r"\(") as caught:
            names["main"]()
    assert caught.value.args == (message, values)


@pytest.mark.parametrize(
    ("module", "call"),
    [
        ("assembly", "midge.Optimizer([(0, 1)], '3some')"),
        ("auto", "midge.Optimizer([(0, 1)])"),
        ("restore", "midge.Optimizer.restore(data)"),
    ],
)
def test_a_stale_pointer_to_any_part_of_the_set_up_keeps_little(micropython, module, call):
    """With its texts in it, the table of constants alone would take 4 KB on the unix port."""
    program = f"""
import gc, midge
data = midge.Optimizer([(0, 1)], '3some').snapshot()
def loaded():
    __import__("midge.setup.{module}")
    return sys.modules["midge.setup.{module}"]
def set_up_holding(name):
    holder = [getattr(loaded(), name)]
    {call}
    return holder
def used():
    (lambda *stale: [stale] * 20)(*range(200))  # overwrites the stack
    gc.collect()
    return gc.mem_alloc()
def kept_by(name):
    holder = set_up_holding(name)
    before = used()
    holder[0] = None
    return before - used()
names = [name for name in dir(loaded()) if callable(getattr(loaded(), name))]
print([kept_by(name) for name in names])"""
    kept = ast.literal_eval(micropython(program))
    assert 0 < max(kept) < 2048, kept
