"""A problem short enough for one command line, which `serve` and the API's docs offer as a first try."""

from typing import Any

FIRST_PROBLEM: dict[str, Any] = {
    "horizon": 6,
    "discount_rate": 0.08,
    "assets": [
        {
            "name": "van",
            "cash_flows": {"price": 30000, "costs": {"running": [4000, 6000, 13000]}, "resale": [21000, 16000, 11000]},
        }
    ],
}
