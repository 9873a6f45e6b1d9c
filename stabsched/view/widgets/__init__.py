"""The explorer and the day player: controls beside live charts."""
