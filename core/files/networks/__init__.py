"""Bayesian networks from BIF, Hugin NET and GeNIe XDSL files.

pyAgrum's own readers round to single precision and skip the nodes that they do not know, so they are not used.
"""
