"""The paper's method: ε-constraints on the extensive form."""
