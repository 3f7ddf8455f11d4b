# PostgreSQL, two seeds and any number of nodes. Put two secrets in .env first:
#   (umask 077; printf 'DUNLIN_TOKEN=%s\nPOSTGRES_PASSWORD=%s\n' $(openssl rand -hex 32) $(openssl rand -hex 32) > .env)
#   docker compose up --build --detach --scale node=4
x-store: &store
  DUNLIN_STORE: postgres://dunlin:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env, to letters and digits}@postgres:5432/dunlin

x-dunlin: &dunlin
  image: dunlin:local
  pull_policy: never
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-member: &member
  <<: *dunlin
  init: true
  restart: unless-stopped
  # Time to save the running trials and hand them over.
  stop_grace_period: 60s
  volumes: ["tls:/trust/tls:ro"]
  depends_on:
    postgres: {condition: service_healthy}
    certificates: {condition: service_completed_successfully}

x-health: &health
  interval: 5s
  timeout: 5s
  retries: 6
  start_period: 60s

x-seed: &seed
  <<: *member
  environment:
    <<: *store
    DUNLIN_TOKEN: ${DUNLIN_TOKEN:?set DUNLIN_TOKEN in .env, to a long random text}
  command:
    - sh
    - -c
    - >-
      exec dunlin seed --listen 0.0.0.0:7081 --advertise "$$(hostname):7081" --http 0.0.0.0:7080
      --join seed-1:7081,seed-2:7081 --tls /trust/tls --slots 1
      --http-certificate /trust/tls/node.pem --http-key /trust/tls/node.key
  healthcheck:
    <<: *health
    test: [CMD, curl, --fail, --silent, --cacert, /trust/tls/ca.pem, "https://127.0.0.1:7080/healthz"]

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: dunlin
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env, to letters and digits}
    volumes: ["store:/var/lib/postgresql/data"]
    healthcheck:
      <<: *health
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, dunlin]

  # Runs once. Members mount only `tls`, so they never see the authority's key.
  certificates:
    <<: *dunlin
    build: {context: ., dockerfile: deploy/Dockerfile}
    network_mode: none
    volumes: ["authority:/trust", "tls:/trust/tls"]
    command: [sh, -c, "test -e /trust/tls/ca.pem || dunlin certificates /trust/tls --host seed-1 --host seed-2"]

  seed-1:
    <<: *seed
    hostname: seed-1
    ports: ["127.0.0.1:7080:7080"]

  seed-2:
    <<: *seed
    hostname: seed-2
    ports: ["127.0.0.1:7082:7080"]

  node:
    <<: *member
    environment: *store
    command:
      - sh
      - -c
      - >-
        exec dunlin node --listen 0.0.0.0:7081 --advertise "$$(hostname -i | cut -d' ' -f1):7081"
        --join seed-1:7081,seed-2:7081 --tls /trust/tls --slots ${DUNLIN_SLOTS:-1} --health-file /tmp/healthy
    deploy: {replicas: 2}
    healthcheck:
      <<: *health
      test: [CMD, test, -e, /tmp/healthy]

volumes:
  store:
  tls:
  authority:
