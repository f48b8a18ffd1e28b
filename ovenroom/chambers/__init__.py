"""The ovens' chambers: what they should be at, what they were at, and people's word on them.

- `targets` gives a chamber's band at any time, from the settings and the groups in it.
- `status` shows each chamber now, `compliance` over a period, and `caveats` says what its readings
  cannot vouch for.
- `calibrations` correct the readings. `imports` adds a logger's file to them, and `rulings` say how
  a gap counts.
- `qualifications` record how even and steady a chamber is. `surveys` work that out from the
  reference sensors that `survey_readings` collects.
- `availability` takes a chamber out of service, `renaming` gives it a new name, and `setpoints`
  holds the one thing that is ever written to an oven.
"""
