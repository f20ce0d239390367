"""gsis-study: one case over many values of its options."""
