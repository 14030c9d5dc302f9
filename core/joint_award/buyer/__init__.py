"""The buyer's side of a joint award: how it compares, what its limits cost, and the edits that steer it."""
