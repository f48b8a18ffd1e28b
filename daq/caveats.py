"""What a sensor's readings cannot vouch for. It is shown wherever they are relied on."""

from enum import StrEnum


class Caveat(StrEnum):
    FAULTS_UNSEEN = "faults-unseen"
    UNITS_ASSUMED = "units-assumed"
    PORT_ASSUMED = "port-assumed"
    TYPE_ASSUMED = "type-assumed"
    NO_SETPOINT = "no-setpoint"

    @property
    def meaning(self) -> str:
        return _WORDS[self][0]

    @property
    def remedy(self) -> str:
        return _WORDS[self][1]


Caveats = tuple[Caveat, ...]

_WORDS = {
    Caveat.FAULTS_UNSEEN: (
        "the device cannot show a sensor fault, so a dead sensor may pass for a temperature",
        "A reference sensor is recommended.",
    ),
    Caveat.UNITS_ASSUMED: (
        "the units cannot be read from the device, and are taken to be °C",
        'Compare `ovenroom probe` with the display, then state units = "C" or "F".',
    ),
    Caveat.PORT_ASSUMED: (
        "the controller's two ports are set differently, and its Ethernet port's settings are used",
        "State comms_port = 2 if that is right, or comms_port = 1 if a gateway leads to its "
        "serial port.",
    ),
    Caveat.TYPE_ASSUMED: (
        "the thermocouple is taken to be of type K",
        'Check it, then state thermocouple = "K" or the type that it is.',
    ),
    Caveat.NO_SETPOINT: (
        "the controller gives no setpoint, so a wrong one cannot be noticed",
        "Check the setpoint on its display.",
    ),
}
