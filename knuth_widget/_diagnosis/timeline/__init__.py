"""One timeline: the order of the rows in time, and the faults that only it shows."""
