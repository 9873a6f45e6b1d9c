"""How many shops each test here draws. Each asks the oracle about all its schedules, so they are fewer."""

import os

from hypothesis import settings

cases = settings(max_examples=int(os.environ.get("STABSCHED_CASES", "50")))
fewer_cases = settings(max_examples=max(cases.max_examples // 3, 10))  # for tests that ask many questions
