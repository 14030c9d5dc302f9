"""The joint award: all parts together, under shared capacity, qualification, rebates and limits."""
