"""gsis-plot: pictures of result folders."""
