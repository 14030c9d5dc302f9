"""Tasks for the tests' worker processes."""

import time


def wait_for_stop(channel):
    channel.report("waiting")
    while not channel.should_stop():
        time.sleep(0.02)
    return "stopped"
