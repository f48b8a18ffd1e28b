"""`ovenroom demo`: the real service, with a fast clock, simulated ovens and a simulated material.

1. `stage` writes ovenroom.toml and programme.toml into a folder, serves simulated ovens on a serial
   line and on TCP, and starts the service, with a clock that moves only when it is told to.
2. `story` plays the staff. It starts the programme, loads the groups and moves the clock on to the
   next withdrawal or the next trouble: an open door, a power cut, a broken sensor.
3. The service polls and alerts as it would in a real room. Its alerts reach a webhook of the
   stage's, and the story waits for each before it goes on.
4. At a withdrawal, `material` gives the specimens' values, from a known TI. The story adds them as
   results, and follows any advice to add a hotter oven.
5. When the last results are in, the service writes a draft report.
"""
