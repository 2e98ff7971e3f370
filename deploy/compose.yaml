# Two workers that act as one issuer, behind one address. See docs/operating/containers.md.
name: assay

x-worker: &worker
  build: ..
  init: true
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # A run may take 30 s, and a constructor 60 s.
  stop_grace_period: 70s
  environment:
    ASSAY_DATABASE_URL: postgres://assay:${POSTGRES_PASSWORD:?set it to random hex digits}@postgres:5432/assay
    ASSAY_ROOT_KEY: ${ASSAY_ROOT_KEY:?set it to 64 random hex digits, and keep a copy}
    ASSAY_TOKEN: ${ASSAY_TOKEN:?set it to a long random token}
    ASSAY_PUBLIC_URL: ${ASSAY_PUBLIC_URL:-http://127.0.0.1:2000}
    ASSAY_TRUST_PROXY: 172.29.200.2
  networks: [front, store]
  depends_on:
    postgres:
      condition: service_healthy

services:
  worker-1: *worker
  worker-2: *worker

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: assay
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it to random hex digits}
    volumes: ["postgres:/var/lib/postgresql/data"]
    networks: [store]
    healthcheck:
      # Over TCP, since the server that sets up a new database listens only on its socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=assay]
      interval: 2s
      retries: 30

  proxy:
    image: caddy:2
    restart: unless-stopped
    stop_grace_period: 70s
    ports: ["127.0.0.1:2000:2000"]
    configs:
      - source: caddyfile
        target: /etc/caddy/Caddyfile
    networks:
      front:
        ipv4_address: 172.29.200.2
    depends_on: [worker-1, worker-2]

configs:
  caddyfile:
    content: |
      :2000 {
        respond /metrics 404
        reverse_proxy worker-1:2000 worker-2:2000 {
          lb_policy least_conn
          lb_try_duration 5s
          health_uri /ready
          health_interval 2s
        }
      }

networks:
  front:
    ipam:
      config:
        # Other containers get addresses from the upper half, so that none can take the proxy's.
        - subnet: 172.29.200.0/24
          ip_range: 172.29.200.128/25
  store:
    internal: true

volumes:
  postgres:
