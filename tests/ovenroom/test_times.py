from zoneinfo import ZoneInfo

from ovenroom.times import with_spoken_times


def test_stamps_in_the_record_are_put_in_site_time_and_other_text_is_left():
    text = "Loaded at 2025-07-01T06:00:00+00:00. Why: 2025-13-45T06:00:00+00:00 is my lot number"
    assert with_spoken_times(text, ZoneInfo("Europe/Berlin")) == (
        "Loaded at Tue 2025-07-01 08:00 CEST. Why: 2025-13-45T06:00:00+00:00 is my lot number"
    )
