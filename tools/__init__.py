"""Programs that make the shipped tables, the samples and the test clips."""
