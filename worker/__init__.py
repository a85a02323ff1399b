"""The worker: a Celery pool that solves jobs, an express lane, and the housekeeping that recovers lost work."""
