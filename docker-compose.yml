# docs/deployment.md says how to start this. The two secrets come from a file called .env.
name: dfop

x-dfop: &dfop
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 15s
  environment:
    DATABASE_URL: postgres://dfop:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/dfop
    REDIS_URL: redis://redis:6379/0
    DFOP_SECRET_KEY: ${DFOP_SECRET_KEY:?set it in .env}
    DFOP_ALLOWED_HOSTS: ${DFOP_ALLOWED_HOSTS:-}
    DFOP_TRUSTED_ORIGINS: ${DFOP_TRUSTED_ORIGINS:-}
    DFOP_BEHIND_TLS: ${DFOP_BEHIND_TLS:-0}
    DFOP_HSTS_PRELOAD: ${DFOP_HSTS_PRELOAD:-0}
    DFOP_SOLVE_MEMORY_MB: ${DFOP_SOLVE_MEMORY_MB:-4096}
    DFOP_TIME_ZONE: ${DFOP_TIME_ZONE:-UTC}
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-checks: &checks
  interval: 10s
  timeout: 10s
  retries: 3
  start_period: 30s

services:
  postgres:
    image: postgres:15
    user: postgres
    restart: unless-stopped
    environment:
      POSTGRES_USER: dfop
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      <<: *checks
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, dfop]

  redis:
    image: redis:7
    user: redis
    restart: unless-stopped
    # Redis holds nothing that the sweep cannot send again.
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      <<: *checks
      test: [CMD, redis-cli, ping]

  migrate:
    <<: *dfop
    command: [dfop, manage, prepare]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *dfop
    command: [gunicorn, dfopweb.wsgi, --bind, "0.0.0.0:8000", --workers, "2", --threads, "8",
              --graceful-timeout, "5"]
    ports: ["${DFOP_LISTEN:-127.0.0.1:8000}:8000"]
    healthcheck:
      <<: *checks
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]

  worker:
    <<: *dfop
    command: [dfop, worker]
    healthcheck:
      <<: *checks
      test: [CMD-SHELL, 'find "$$DFOP_DATA_DIR/worker.alive" -mmin -1 | grep -q .']

  sweep:
    <<: *dfop
    command: [dfop, manage, sweep]
    healthcheck:
      <<: *checks
      test: [CMD-SHELL, 'find "$$DFOP_DATA_DIR/sweep.alive" -mmin -1 | grep -q .']

volumes:
  database:
