"""Tasks for the tests' worker processes."""

import time


def report_cores(channel):
    while not channel.should_stop():
        channel.report(channel.cores())
        time.sleep(0.02)


def cores(channel):
    return channel.cores()
