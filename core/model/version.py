"""The version of the model, which is part of the key of every saved result.

Raise it in each release that could give another answer for the same inputs, such as after a correction to the
formulation, a bound or the way ties are broken. Results of an earlier version still open, but are shown as out of
date until they are solved again. Results that were saved without a version count as version 1.
"""

MODEL_VERSION = 2
