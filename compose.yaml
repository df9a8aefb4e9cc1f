# Two nodes that share PostgreSQL and Redis. docs/running.md explains how to start it.
name: matchwright

x-node: &node
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 35s
  environment:
    DATABASE_URL: postgres://matchwright:${POSTGRES_PASSWORD:?set it to letters and digits}@postgres/matchwright
    REDIS_URL: redis://redis
    PUBLIC_URL: ${PUBLIC_URL:-http://localhost:3000}
    TRUST_PROXY: ${TRUST_PROXY:-0}
    MATCHWRIGHT_API_KEY: ${MATCHWRIGHT_API_KEY:-}
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

services:
  node-1:
    <<: *node
    ports: ["127.0.0.1:3000:3000"]

  node-2:
    <<: *node
    ports: ["127.0.0.1:3001:3000"]

  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: matchwright
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it to letters and digits}
    volumes: ["postgres:/var/lib/postgresql"]
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=matchwright"]
      interval: 2s
      retries: 30

  # Redis holds nothing that cannot be lost, so it saves nothing.
  redis:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--save", ""]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 2s
      retries: 30

volumes:
  postgres:
