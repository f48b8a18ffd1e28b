from datetime import UTC, datetime, timedelta

from scheduler.jobs import ThreadTimer


def test_a_step_of_the_clock_brings_one_run_however_long_it_is():
    timer = ThreadTimer()
    try:
        timer.add("job", lambda: None, seconds=1)
        job = timer._scheduler.get_job("job")
        assert len(job._get_run_times(datetime.now(UTC) + timedelta(days=1))) == 1
    finally:
        timer.stop()
