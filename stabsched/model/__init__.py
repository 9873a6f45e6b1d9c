"""Shops, schedules, exact numbers and results: what every engine shares."""
