import struct
from contextlib import closing
from math import exp

import pytest
import serial
from modbus_tk import modbus_rtu, modbus_tcp
from pytest import approx

from daq.clock import SteppedClock
from daq.profile import shipped
from daq.sensor import Sensor
from daq.simulator.chamber import Chamber, Trouble
from daq.simulator.modbus import ModbusOvens
from daq.simulator.server import Server


def test_a_dead_heater_cools_the_chamber_and_it_recovers():
    clock = SteppedClock(0, threads=0)
    chamber = Chamber(200, clock)
    chamber.trouble = Trouble.HEATER_OFF
    clock.advance_to(3600)
    assert chamber.true_celsius() == approx(23 + 177 * exp(-1))
    chamber.trouble = Trouble.NONE
    clock.advance_to(7200)
    assert chamber.true_celsius() == approx(200, abs=0.01)


@pytest.mark.parametrize("protocol", ["modbus-tcp", "modbus-rtu"])
def test_an_independent_master_reads_it(protocol, stack):
    chamber = Chamber(155, SteppedClock(0, threads=0), noise=0)
    ovens = ModbusOvens(protocol, [(Sensor("a", 7, shipped("eurotherm-3200")), chamber)])
    server = stack.enter_context(Server(ovens.answer, serial=protocol == "modbus-rtu"))
    if server.device:
        master = modbus_rtu.RtuMaster(serial.Serial(server.device, 115200))
    else:
        master = modbus_tcp.TcpMaster("127.0.0.1", server.port)
    stack.enter_context(closing(master)).set_timeout(5)
    assert struct.unpack(">f", struct.pack(">HH", *master.execute(7, 3, 0x8002, 2))) == (155,)
    assert master.execute(7, 3, 75, 1) == (0,)
    chamber.trouble = Trouble.SENSOR_BREAK
    assert master.execute(7, 3, 75, 1) == (0b100000,)
