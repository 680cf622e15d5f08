# The service alone:    docker compose up
# With a Dask cluster:  ARBIMA_SCHEDULER=tcp://scheduler:8786 docker compose --profile cluster up --scale worker=4

x-container: &container
  build: .
  init: true
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  pids_limit: 512
  stop_grace_period: 75s # the service needs ARBIMA_SHUTDOWN_SECONDS, 65 by default, and 3 more

x-dask: &dask
  <<: *container
  profiles: [cluster]
  networks: [cluster]
  cpus: 1
  healthcheck:
    test: ["CMD", "python3", "-c", "import http.client, sys; c = http.client.HTTPConnection('127.0.0.1', 8787); c.request('GET', '/health'); sys.exit(c.getresponse().status != 200)"]
    interval: 10s
    timeout: 5s
    start_period: 30s

services:
  arbima:
    <<: *container
    ports: ["127.0.0.1:${ARBIMA_PORT:-8000}:8000"]
    networks: [default, cluster]
    cpus: 2
    mem_limit: 4g
    environment: # a name alone passes on what the shell or .env has
      # What mem_limit leaves for one job, so that a job that could never fit is refused and not killed.
      - ARBIMA_MAX_WORKER_BYTES=${ARBIMA_MAX_WORKER_BYTES:-3600000000}
      - ARBIMA_API_KEY # no setting, but the usual slip: the service is to see it, and refuse to start open
      - ARBIMA_API_KEYS
      - ARBIMA_CACHE_DIR
      - ARBIMA_CORS_ORIGINS
      - ARBIMA_LOG_FORMAT
      - ARBIMA_LOG_LEVEL
      - ARBIMA_MAX_BODY_BYTES
      - ARBIMA_MAX_CANDIDATES
      - ARBIMA_MAX_CELLS
      - ARBIMA_MAX_DEGREE
      - ARBIMA_MAX_DIFFERENCES
      - ARBIMA_MAX_FORECASTS
      - ARBIMA_MAX_HORIZON
      - ARBIMA_MAX_ITEMS
      - ARBIMA_MAX_ITERATIONS
      - ARBIMA_MAX_JOBS
      - ARBIMA_MAX_LAGS
      - ARBIMA_MAX_LEVELS
      - ARBIMA_MAX_LITERAL_DIGITS
      - ARBIMA_MAX_LITERAL_EXPONENT
      - ARBIMA_MAX_NESTING
      - ARBIMA_MAX_ORDER
      - ARBIMA_MAX_ORIGINS
      - ARBIMA_MAX_PARAMETERS
      - ARBIMA_MAX_PERIOD
      - ARBIMA_MAX_QUEUE
      - ARBIMA_MAX_QUEUE_SECONDS
      - ARBIMA_MAX_REGRESSORS
      - ARBIMA_MAX_SECONDS
      - ARBIMA_MAX_SERIES
      - ARBIMA_MAX_STARTS
      - ARBIMA_MAX_UNPACKED_BYTES
      - ARBIMA_MAX_VALUES
      - ARBIMA_ROOT_PATH
      - ARBIMA_SCHEDULER
      - ARBIMA_SHUTDOWN_SECONDS
      - ARBIMA_WORKERS
    healthcheck: # the test is the image's own
      interval: 10s
      timeout: 5s
      start_period: 30s

  scheduler:
    <<: *dask
    command: dask scheduler --host scheduler --port 8786 --no-dashboard --dashboard-address 127.0.0.1:8787
    mem_limit: 2g

  worker:
    <<: *dask
    command: dask worker tcp://scheduler:8786 --nthreads 1 --no-nanny --no-dashboard --dashboard-address 127.0.0.1:8787
    mem_limit: 2g
    environment:
      - ARBIMA_MAX_WORKER_BYTES=${ARBIMA_MAX_WORKER_BYTES:-1800000000}
    depends_on:
      scheduler:
        condition: service_healthy

networks:
  # Whoever reaches a Dask port can run any code, so this network has no way in or out.
  cluster:
    internal: true
