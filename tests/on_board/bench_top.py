"""Simulated pins and a clock for the example rigs. Import this before them, on MicroPython."""

import sys


class Plant:
    """A first-order lag from the PWM output, which the encoder and the sensor both show."""

    now_ms = 0
    duty = level = edges = 0.0
    lag_ms = 150.0
    connected = True
    on_edge = None


class time:
    ticks_ms = staticmethod(lambda: Plant.now_ms)
    ticks_add = staticmethod(lambda a, b: a + b)
    ticks_diff = staticmethod(lambda a, b: a - b)

    @staticmethod
    def sleep_ms(ms):
        Plant.now_ms += ms
        Plant.level += (Plant.duty - Plant.level) * ms / Plant.lag_ms
        Plant.edges += 4.0 * Plant.level * ms
        while Plant.on_edge and Plant.connected and Plant.edges >= 1.0:
            Plant.edges -= 1.0
            Plant.on_edge(None)


class machine:
    class Pin:
        IN = OUT = PULL_UP = IRQ_RISING = 0

        def __init__(self, *_, **keywords):
            pass

        def irq(self, handler, trigger):
            Plant.on_edge = handler

    class PWM(Pin):
        def __init__(self, pin, freq=0, duty_u16=None):
            if sys.platform == "esp32":
                Plant.duty = 0.5 if duty_u16 is None else duty_u16 / 65535

        def freq(self, hertz):
            pass

        def duty_u16(self, duty):
            assert isinstance(duty, int)
            assert 0 <= duty <= 65535
            Plant.duty = duty / 65535

    class ADC(Pin):
        ATTN_6DB = 2

        def read_uv(self):
            return int(1e6 * (0.7 + 0.8 * Plant.level))

        def read_u16(self):
            celsius = 20.0 + 80.0 * Plant.level
            return int((0.5 + celsius / 100) / 3.3 * 65535) if Plant.connected else 0


time.ticks_us = lambda: 1000 * Plant.now_ms
time.sleep_us = lambda us: time.sleep_ms(-(-us // 1000))
sys.modules["time"], sys.modules["machine"] = time, machine
