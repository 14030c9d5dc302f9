"""What a stoppage does to the products: the margin that is lost, with each product counted once.

`plant.py` gathers one award for every part. `stress.py` stops some of its sites, as `formulation.py` states it, and
`exposure.py` does so for every cause. `years.py` counts lost margin in simulated years. docs/products.md has the rules.
"""
