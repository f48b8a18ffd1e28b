"""A sweep of eight controllers on a line paced at 9600 baud, beside what its bytes must take."""

import time
from contextlib import closing
from statistics import median

from pymodbus.client import ModbusSerialClient

from daq.clock import SystemClock
from daq.poller import Poller
from daq.profile import shipped
from daq.sensor import Sensor
from tests.support.wire import FarEnd, modbus_frame

BYTE, UNITS = 10 / 9600, range(1, 9)


def main():
    needed = []

    def paced(request, reply):
        """Both frames' bytes, and the 3.5 characters of silence after each."""
        needed.append((len(request) + len(reply) + 7) * BYTE)
        return [needed[-1] - 3.5 * BYTE, reply]

    def controller(_unit, pdu):
        data = (b"\x43\x1b\0\0" * 9 if pdu[1] else bytes(36))[: 2 * pdu[4]]
        return bytes([3, len(data)]) + data

    def ratio(sweep):
        found = []
        for _ in range(15):
            needed.clear()
            began = time.perf_counter()
            sweep()
            found.append(((time.perf_counter() - began), sum(needed)))
        took, least = (median(some) for some in zip(*found, strict=True))
        return (
            f"{1000 * took:.0f} ms a sweep, {took / least:.2f} times the least of "
            f"{1000 * least:.0f} ms"
        )

    with FarEnd(
        "modbus-rtu", True, lambda asked: modbus_frame("modbus-rtu", asked, controller)
    ) as end:
        end.fault = paced
        sensors = [Sensor(str(unit), unit, shipped("eurotherm-3200")) for unit in UNITS]
        with closing(Poller(end.bus(), sensors, 10, SystemClock())) as poller:
            assert {reading.celsius for reading in poller.sweep()} == {155}
            print("ovenroom:", ratio(poller.sweep))
        with ModbusSerialClient(end.keys["device"], baudrate=9600) as client:
            reads = [(unit, *block) for unit in UNITS for block in ((75, 1), (0x8002, 8))]
            print(
                "pymodbus:",
                ratio(
                    lambda: [
                        client.read_holding_registers(a, count=n, device_id=u) for u, a, n in reads
                    ]
                ),
            )


if __name__ == "__main__":
    main()
