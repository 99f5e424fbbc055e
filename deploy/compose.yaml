# Written by `python -m deploy.generate`. Change cluster.toml or deploy/generate/.
name: systemserver
services:
  supervisor:
    image: systemserver
    init: true
    read_only: true
    tmpfs:
    - /tmp
    cap_drop:
    - ALL
    security_opt:
    - no-new-privileges:true
    cpus: 2
    mem_limit: 2048m
    command:
    - serve
    - supervisor
    - --config
    - /etc/systemserver/cluster.toml
    - --health-port
    - '7100'
    restart: always
    volumes:
    - supervisor:/var/lib/systemserver
    configs:
    - source: cluster
      target: /etc/systemserver/cluster.toml
    secrets:
    - source: ca.pem
      target: /etc/systemserver/certs/ca.pem
    - source: supervisor.pem
      target: /etc/systemserver/certs/supervisor.pem
    - source: supervisor.key
      target: /etc/systemserver/certs/supervisor.key
    healthcheck:
      test:
      - CMD
      - python
      - /opt/systemserver/probe.py
      - '7100'
      interval: 10s
      start_period: 2m
  activity:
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
    mem_limit: 512m
    command:
    - serve
    - activity
    - --config
    - /etc/systemserver/cluster.toml
    - --health-port
    - '7100'
    restart: always
    volumes:
    - activity:/var/lib/systemserver
    configs:
    - source: cluster
      target: /etc/systemserver/cluster.toml
    secrets:
    - source: ca.pem
      target: /etc/systemserver/certs/ca.pem
    - source: activity.pem
      target: /etc/systemserver/certs/activity.pem
    - source: activity.key
      target: /etc/systemserver/certs/activity.key
    healthcheck:
      test:
      - CMD
      - python
      - /opt/systemserver/probe.py
      - '7100'
      interval: 10s
      start_period: 2m
  package:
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
    mem_limit: 512m
    command:
    - serve
    - package
    - --config
    - /etc/systemserver/cluster.toml
    - --health-port
    - '7100'
    restart: always
    volumes:
    - package:/var/lib/systemserver
    configs:
    - source: cluster
      target: /etc/systemserver/cluster.toml
    secrets:
    - source: ca.pem
      target: /etc/systemserver/certs/ca.pem
    - source: package.pem
      target: /etc/systemserver/certs/package.pem
    - source: package.key
      target: /etc/systemserver/certs/package.key
    healthcheck:
      test:
      - CMD
      - python
      - /opt/systemserver/probe.py
      - '7100'
      interval: 10s
      start_period: 2m
  user:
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
    mem_limit: 512m
    command:
    - serve
    - user
    - --config
    - /etc/systemserver/cluster.toml
    - --health-port
    - '7100'
    restart: always
    volumes:
    - user:/var/lib/systemserver
    configs:
    - source: cluster
      target: /etc/systemserver/cluster.toml
    secrets:
    - source: ca.pem
      target: /etc/systemserver/certs/ca.pem
    - source: user.pem
      target: /etc/systemserver/certs/user.pem
    - source: user.key
      target: /etc/systemserver/certs/user.key
    healthcheck:
      test:
      - CMD
      - python
      - /opt/systemserver/probe.py
      - '7100'
      interval: 10s
      start_period: 2m
  window:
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
    mem_limit: 512m
    command:
    - serve
    - window
    - --config
    - /etc/systemserver/cluster.toml
    - --health-port
    - '7100'
    restart: always
    volumes:
    - window:/var/lib/systemserver
    configs:
    - source: cluster
      target: /etc/systemserver/cluster.toml
    secrets:
    - source: ca.pem
      target: /etc/systemserver/certs/ca.pem
    - source: window.pem
      target: /etc/systemserver/certs/window.pem
    - source: window.key
      target: /etc/systemserver/certs/window.key
    healthcheck:
      test:
      - CMD
      - python
      - /opt/systemserver/probe.py
      - '7100'
      interval: 10s
      start_period: 2m
  storage:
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
    mem_limit: 512m
    command:
    - serve
    - storage
    - --config
    - /etc/systemserver/cluster.toml
    - --health-port
    - '7100'
    restart: always
    volumes:
    - storage:/var/lib/systemserver
    configs:
    - source: cluster
      target: /etc/systemserver/cluster.toml
    secrets:
    - source: ca.pem
      target: /etc/systemserver/certs/ca.pem
    - source: storage.pem
      target: /etc/systemserver/certs/storage.pem
    - source: storage.key
      target: /etc/systemserver/certs/storage.key
    healthcheck:
      test:
      - CMD
      - python
      - /opt/systemserver/probe.py
      - '7100'
      interval: 10s
      start_period: 2m
  settings:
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
    mem_limit: 512m
    command:
    - serve
    - settings
    - --config
    - /etc/systemserver/cluster.toml
    - --health-port
    - '7100'
    restart: always
    volumes:
    - settings:/var/lib/systemserver
    configs:
    - source: cluster
      target: /etc/systemserver/cluster.toml
    secrets:
    - source: ca.pem
      target: /etc/systemserver/certs/ca.pem
    - source: settings.pem
      target: /etc/systemserver/certs/settings.pem
    - source: settings.key
      target: /etc/systemserver/certs/settings.key
    healthcheck:
      test:
      - CMD
      - python
      - /opt/systemserver/probe.py
      - '7100'
      interval: 10s
      start_period: 2m
  device-policy:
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
    mem_limit: 512m
    command:
    - serve
    - device_policy
    - --config
    - /etc/systemserver/cluster.toml
    - --health-port
    - '7100'
    restart: always
    volumes:
    - device-policy:/var/lib/systemserver
    configs:
    - source: cluster
      target: /etc/systemserver/cluster.toml
    secrets:
    - source: ca.pem
      target: /etc/systemserver/certs/ca.pem
    - source: device_policy.pem
      target: /etc/systemserver/certs/device_policy.pem
    - source: device_policy.key
      target: /etc/systemserver/certs/device_policy.key
    healthcheck:
      test:
      - CMD
      - python
      - /opt/systemserver/probe.py
      - '7100'
      interval: 10s
      start_period: 2m
  notification:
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
    mem_limit: 512m
    command:
    - serve
    - notification
    - --config
    - /etc/systemserver/cluster.toml
    - --health-port
    - '7100'
    restart: always
    volumes:
    - notification:/var/lib/systemserver
    configs:
    - source: cluster
      target: /etc/systemserver/cluster.toml
    secrets:
    - source: ca.pem
      target: /etc/systemserver/certs/ca.pem
    - source: notification.pem
      target: /etc/systemserver/certs/notification.pem
    - source: notification.key
      target: /etc/systemserver/certs/notification.key
    healthcheck:
      test:
      - CMD
      - python
      - /opt/systemserver/probe.py
      - '7100'
      interval: 10s
      start_period: 2m
  jobscheduler:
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
    mem_limit: 512m
    command:
    - serve
    - jobscheduler
    - --config
    - /etc/systemserver/cluster.toml
    - --health-port
    - '7100'
    restart: always
    volumes:
    - jobscheduler:/var/lib/systemserver
    configs:
    - source: cluster
      target: /etc/systemserver/cluster.toml
    secrets:
    - source: ca.pem
      target: /etc/systemserver/certs/ca.pem
    - source: jobscheduler.pem
      target: /etc/systemserver/certs/jobscheduler.pem
    - source: jobscheduler.key
      target: /etc/systemserver/certs/jobscheduler.key
    healthcheck:
      test:
      - CMD
      - python
      - /opt/systemserver/probe.py
      - '7100'
      interval: 10s
      start_period: 2m
  systemui:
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
    mem_limit: 512m
    command:
    - serve
    - systemui
    - --config
    - /etc/systemserver/cluster.toml
    - --health-port
    - '7100'
    restart: always
    volumes:
    - systemui:/var/lib/systemserver
    configs:
    - source: cluster
      target: /etc/systemserver/cluster.toml
    secrets:
    - source: ca.pem
      target: /etc/systemserver/certs/ca.pem
    - source: systemui.pem
      target: /etc/systemserver/certs/systemui.pem
    - source: systemui.key
      target: /etc/systemserver/certs/systemui.key
    healthcheck:
      test:
      - CMD
      - python
      - /opt/systemserver/probe.py
      - '7100'
      interval: 10s
      start_period: 2m
networks:
  default:
    internal: true
volumes:
  supervisor: {}
  activity: {}
  package: {}
  user: {}
  window: {}
  storage: {}
  settings: {}
  device-policy: {}
  notification: {}
  jobscheduler: {}
  systemui: {}
configs:
  cluster:
    file: cluster.toml
secrets:
  ca.pem:
    file: certs/ca.pem
  supervisor.pem:
    file: certs/supervisor.pem
  supervisor.key:
    file: certs/supervisor.key
  activity.pem:
    file: certs/activity.pem
  activity.key:
    file: certs/activity.key
  package.pem:
    file: certs/package.pem
  package.key:
    file: certs/package.key
  user.pem:
    file: certs/user.pem
  user.key:
    file: certs/user.key
  window.pem:
    file: certs/window.pem
  window.key:
    file: certs/window.key
  storage.pem:
    file: certs/storage.pem
  storage.key:
    file: certs/storage.key
  settings.pem:
    file: certs/settings.pem
  settings.key:
    file: certs/settings.key
  device_policy.pem:
    file: certs/device_policy.pem
  device_policy.key:
    file: certs/device_policy.key
  notification.pem:
    file: certs/notification.pem
  notification.key:
    file: certs/notification.key
  jobscheduler.pem:
    file: certs/jobscheduler.pem
  jobscheduler.key:
    file: certs/jobscheduler.key
  systemui.pem:
    file: certs/systemui.pem
  systemui.key:
    file: certs/systemui.key
