"""Charts, explorers and the report."""
