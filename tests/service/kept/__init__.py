"""Databases that released versions wrote, a folder for each. They are never edited: later versions must open them.

`python -m tests.service.kept` adds this version's, as a dump of each database and the replies that it gave.
"""

from pathlib import Path

FOLDER = Path(__file__).parent
KEY = "kept-key"
REPEATED = {"Idempotency-Key": "order 17"}
