"""The SQL record of jobs, on SQLite or PostgreSQL. Each change of state is one transaction."""
