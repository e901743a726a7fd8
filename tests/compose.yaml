# `clickhouse-server` itself, for the tests to use in place of their own server.
# See docs/clickhouse-server.md.
services:
  clickhouse:
    image: clickhouse/clickhouse-server:${CLICKHOUSE_VERSION:-24.8}
    environment:
      CLICKHOUSE_USER: ${CLICKHOUSE_USER:?choose a user}
      CLICKHOUSE_PASSWORD: ${CLICKHOUSE_PASSWORD:?choose a password}
      CLICKHOUSE_DEFAULT_ACCESS_MANAGEMENT: "1" # the tests create users
    ports:
      - 127.0.0.1:8123:8123
    ulimits:
      nofile: 262144
    healthcheck:
      test: wget --quiet --spider http://127.0.0.1:8123/ping
      interval: 1s
      retries: 60
