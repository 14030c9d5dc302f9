"""Sizes past which input is refused."""

FILE_BYTES = 25 * 2**20
UNPACKED_BYTES = 250 * 2**20
CELLS = 5_000_000
NESTING = 20  # levels of brackets in JSON
SUPPLIERS = 10_000
HAZARDS = 500
MAKERS = 5_000
SCENARIOS = 2_000
GROUPS = 200
PERIODS = 120  # of a disruption at once
EPISODE_PERIODS = 5_000  # of the longest disruption over time
SELECTED = 20  # suppliers in one portfolio
INTERVALS = 10_000
NAME_LENGTH = 500
NUMBER = 1e15
