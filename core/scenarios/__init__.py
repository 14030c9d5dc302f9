"""Which suppliers fail together, and how likely that is."""
