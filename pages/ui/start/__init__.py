"""The parts of the Start page other than the review of a file: the samples, and the list of saved work."""
