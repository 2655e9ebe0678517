"""Both ends' line parsers."""

import contextlib
import socket
import struct
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from midge.link.wire import Wire
from midge_host.board import frames

sequences = st.integers(0, 0xFFFF)
texts = st.text(st.characters(min_codepoint=32, max_codepoint=126, exclude_characters="#"))
short_texts = texts.filter(lambda text: len(text) <= 100)


def reply_line(sequence, text):
    body = b"#<%04x %s" % (sequence, text.encode())
    return b"%s*%08x\r\n" % (body, zlib.crc32(body))


def board_reads(data):
    host, board = socket.socketpair()
    with host, board, board.makefile("rb", 0) as stream:
        host.sendall(data)
        host.shutdown(socket.SHUT_WR)
        wire = Wire(stream, None)
        requests = []
        while not wire.closed:
            requests.append(wire.read(100))
    return [request for request in requests if request]


def flip(line, data, end):
    damaged = bytearray(line)
    damaged[data.draw(st.integers(0, len(line) - end - 1))] ^= 1 << data.draw(st.integers(0, 7))
    return bytes(damaged)


@given(st.binary(max_size=300), sequences, short_texts)
def test_the_board_finds_a_request_after_any_junk(junk, sequence, text):
    line = frames.request(sequence, text)
    assert board_reads(junk + line) == [line[:-10]]


@given(sequences, short_texts, st.data())
def test_the_board_ignores_a_damaged_request(sequence, text, data):
    assert board_reads(flip(frames.request(sequence, text), data, end=1)) == []


def test_the_longest_request_fits_the_smallest_input_buffer():
    line = frames.request(0xFFFF, f"put 9999999 {'ff' * frames.PUT_BYTES}")
    assert len(line) <= 128
    assert board_reads(line) == [line[:-10]]
    assert board_reads(frames.request(0, "x" * 200)) == []


@given(texts, sequences, texts)
def test_the_host_parts_a_print_from_the_reply_on_its_line(printed, sequence, text):
    line = printed.encode() + reply_line(sequence, text)
    assert frames.split(line) == (printed or None, frames.Reply(sequence, text))


@given(sequences, texts, st.data())
def test_the_host_ignores_a_damaged_reply(sequence, text, data):
    assert frames.split(flip(reply_line(sequence, text), data, end=2))[1] is None


@given(st.binary(max_size=200))
def test_any_bytes_are_at_most_a_print(line):
    assert frames.split(line)[1] is None


@pytest.mark.parametrize("line", ["", "speed: 3.5", "# a comment", "2 * 3", "naïve °C"])
def test_prints_pass_whole(line):
    assert frames.split(line.encode() + b"\r") == (line, None)


@given(st.lists(st.floats(allow_nan=False)))
def test_doubles_travel_exactly(values):
    assert frames.unpack_reals(frames.pack_reals(values, 8), 8) == values


@given(st.floats(allow_nan=False))
def test_a_float32_is_read_as_a_decimal_that_rounds_back_to_it(value):
    with contextlib.suppress(OverflowError):
        bits = struct.pack(">f", value)
        assert frames.pack_reals(frames.unpack_reals(bits, 4), 4) == bits


def test_a_number_beyond_float32_is_named():
    with pytest.raises(ValueError, match=r"1e\+39 is beyond"):
        frames.pack_reals([0.0, 1e39], 4)
