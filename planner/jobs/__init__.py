"""Runs that survive anything. The database owns the truth; the broker only wakes workers.

- `broker` sends a run's id. A message may be lost, late or doubled without harm.
- `attempt` claims a run under a token, and checks that token on every write.
- `solver` solves in a child process, so that a crash or a full memory ends no worker.
- `worker` is the Celery task: it passes that process's progress on to the attempt.
- `sweep` requeues runs whose heartbeat has stopped, and replaces lost messages.
"""
