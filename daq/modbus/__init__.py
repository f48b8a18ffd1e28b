"""From a profile to a temperature, on any Modbus framing.

`blocks` plans which registers share a request. `image` reads the blocks, and splits those that a
unit will not give whole. `unit` sends each read so that no other's reply can pass for its own, by
the account that `owed` keeps. `decoding` turns the registers into a temperature or a reason.
"""
