"""From bytes to cells and figures."""
