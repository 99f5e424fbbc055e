# Written by `python -m deploy.generate`. Change cluster.toml or deploy/generate/.
name: systemserver-campaign
services:
  scheduler:
    image: systemserver
    init: true
    read_only: true
    tmpfs:
    - /tmp
    cap_drop:
    - ALL
    security_opt:
    - no-new-privileges:true
    cpus: 1
    mem_limit: 2048m
    entrypoint:
    - dask
    - scheduler
    - --host
    - 0.0.0.0
    - --port
    - '8786'
    - --no-dashboard
    - --dashboard-address
    - 127.0.0.1:8787
    restart: always
    healthcheck:
      test:
      - CMD
      - python
      - -c
      - import distributed; distributed.Client('tcp://scheduler:8786', timeout=600).close()
  worker:
    image: systemserver
    init: true
    read_only: true
    tmpfs:
    - /tmp
    cap_drop:
    - ALL
    security_opt:
    - no-new-privileges:true
    cpus: 1
    mem_limit: 2048m
    entrypoint:
    - dask
    - worker
    - tcp://scheduler:8786
    - --nthreads
    - '1'
    - --local-directory
    - /tmp
    - --no-dashboard
    - --dashboard-address
    - 127.0.0.1:0
    restart: always
    scale: 8
  campaign:
    image: systemserver
    init: true
    read_only: true
    tmpfs:
    - /tmp
    cap_drop:
    - ALL
    security_opt:
    - no-new-privileges:true
    cpus: 1
    mem_limit: 2048m
    command:
    - chaos
    - --scheduler
    - tcp://scheduler:8786
    - --seeds
    - '1000000'
    - --out
    - /var/lib/systemserver/failures
    depends_on:
      scheduler:
        condition: service_healthy
      worker:
        condition: service_started
    volumes:
    - campaign:/var/lib/systemserver
networks:
  default:
    internal: true
volumes:
  campaign: {}
