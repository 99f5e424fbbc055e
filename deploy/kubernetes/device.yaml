# Written by `python -m deploy.generate`. Change cluster.toml or deploy/generate/.
apiVersion: v1
kind: Namespace
metadata:
  name: systemserver
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: cluster
  namespace: systemserver
data:
  cluster.toml: |
    # A phone, with each process on a host of its own. Any key of a device's config may go above
    # [cluster]. After a change, run `python -m deploy.generate`.

    [cluster]
    certificates = "certs"

    # Each host is also the name of a Compose service and of a Kubernetes Service. The ports differ so
    # that under systemd several processes can share a machine.
    [cluster.addresses]
    supervisor = "supervisor:7000"
    activity = "activity:7001"
    package = "package:7002"
    user = "user:7003"
    window = "window:7004"
    storage = "storage:7005"
    settings = "settings:7006"
    device_policy = "device-policy:7007"
    notification = "notification:7008"
    jobscheduler = "jobscheduler:7009"
    systemui = "systemui:7010"
---
apiVersion: v1
kind: Service
metadata:
  name: supervisor
  namespace: systemserver
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: supervisor
  ports:
  - port: 7000
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: supervisor
  namespace: systemserver
spec:
  serviceName: supervisor
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: supervisor
  template:
    metadata:
      labels:
        app.kubernetes.io/name: supervisor
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
      - name: supervisor
        image: systemserver
        imagePullPolicy: IfNotPresent
        resources:
          requests:
            cpu: '0.1'
            memory: 256Mi
          limits:
            cpu: '2'
            memory: 2048Mi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: data
          mountPath: /var/lib/systemserver
        - name: config
          mountPath: /etc/systemserver
          readOnly: true
        - name: tmp
          mountPath: /tmp
        args:
        - serve
        - supervisor
        - --config
        - /etc/systemserver/cluster.toml
        - --health-port
        - '7100'
        startupProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 1
          failureThreshold: 120
        livenessProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 10
          failureThreshold: 9
        readinessProbe:
          grpc:
            port: 7100
            service: ready
          timeoutSeconds: 2
          periodSeconds: 2
      volumes:
      - name: config
        projected:
          defaultMode: 288
          sources:
          - configMap:
              name: cluster
          - secret:
              name: supervisor-certs
              items:
              - key: ca.pem
                path: certs/ca.pem
              - key: supervisor.pem
                path: certs/supervisor.pem
              - key: supervisor.key
                path: certs/supervisor.key
      - name: tmp
        emptyDir: {}
  volumeClaimTemplates:
  - metadata:
      name: data
    spec:
      accessModes:
      - ReadWriteOnce
      resources:
        requests:
          storage: 1Gi
---
apiVersion: v1
kind: Service
metadata:
  name: activity
  namespace: systemserver
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: activity
  ports:
  - port: 7001
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: activity
  namespace: systemserver
spec:
  serviceName: activity
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: activity
  template:
    metadata:
      labels:
        app.kubernetes.io/name: activity
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
      - name: activity
        image: systemserver
        imagePullPolicy: IfNotPresent
        resources:
          requests:
            cpu: '0.1'
            memory: 128Mi
          limits:
            cpu: '1'
            memory: 512Mi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: data
          mountPath: /var/lib/systemserver
        - name: config
          mountPath: /etc/systemserver
          readOnly: true
        - name: tmp
          mountPath: /tmp
        args:
        - serve
        - activity
        - --config
        - /etc/systemserver/cluster.toml
        - --health-port
        - '7100'
        startupProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 1
          failureThreshold: 120
        livenessProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 10
          failureThreshold: 9
        readinessProbe:
          grpc:
            port: 7100
            service: ready
          timeoutSeconds: 2
          periodSeconds: 2
      volumes:
      - name: config
        projected:
          defaultMode: 288
          sources:
          - configMap:
              name: cluster
          - secret:
              name: activity-certs
              items:
              - key: ca.pem
                path: certs/ca.pem
              - key: activity.pem
                path: certs/activity.pem
              - key: activity.key
                path: certs/activity.key
      - name: tmp
        emptyDir: {}
  volumeClaimTemplates:
  - metadata:
      name: data
    spec:
      accessModes:
      - ReadWriteOnce
      resources:
        requests:
          storage: 1Gi
---
apiVersion: v1
kind: Service
metadata:
  name: package
  namespace: systemserver
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: package
  ports:
  - port: 7002
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: package
  namespace: systemserver
spec:
  serviceName: package
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: package
  template:
    metadata:
      labels:
        app.kubernetes.io/name: package
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
      - name: package
        image: systemserver
        imagePullPolicy: IfNotPresent
        resources:
          requests:
            cpu: '0.1'
            memory: 128Mi
          limits:
            cpu: '1'
            memory: 512Mi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: data
          mountPath: /var/lib/systemserver
        - name: config
          mountPath: /etc/systemserver
          readOnly: true
        - name: tmp
          mountPath: /tmp
        args:
        - serve
        - package
        - --config
        - /etc/systemserver/cluster.toml
        - --health-port
        - '7100'
        startupProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 1
          failureThreshold: 120
        livenessProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 10
          failureThreshold: 9
        readinessProbe:
          grpc:
            port: 7100
            service: ready
          timeoutSeconds: 2
          periodSeconds: 2
      volumes:
      - name: config
        projected:
          defaultMode: 288
          sources:
          - configMap:
              name: cluster
          - secret:
              name: package-certs
              items:
              - key: ca.pem
                path: certs/ca.pem
              - key: package.pem
                path: certs/package.pem
              - key: package.key
                path: certs/package.key
      - name: tmp
        emptyDir: {}
  volumeClaimTemplates:
  - metadata:
      name: data
    spec:
      accessModes:
      - ReadWriteOnce
      resources:
        requests:
          storage: 1Gi
---
apiVersion: v1
kind: Service
metadata:
  name: user
  namespace: systemserver
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: user
  ports:
  - port: 7003
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: user
  namespace: systemserver
spec:
  serviceName: user
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: user
  template:
    metadata:
      labels:
        app.kubernetes.io/name: user
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
      - name: user
        image: systemserver
        imagePullPolicy: IfNotPresent
        resources:
          requests:
            cpu: '0.1'
            memory: 128Mi
          limits:
            cpu: '1'
            memory: 512Mi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: data
          mountPath: /var/lib/systemserver
        - name: config
          mountPath: /etc/systemserver
          readOnly: true
        - name: tmp
          mountPath: /tmp
        args:
        - serve
        - user
        - --config
        - /etc/systemserver/cluster.toml
        - --health-port
        - '7100'
        startupProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 1
          failureThreshold: 120
        livenessProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 10
          failureThreshold: 9
        readinessProbe:
          grpc:
            port: 7100
            service: ready
          timeoutSeconds: 2
          periodSeconds: 2
      volumes:
      - name: config
        projected:
          defaultMode: 288
          sources:
          - configMap:
              name: cluster
          - secret:
              name: user-certs
              items:
              - key: ca.pem
                path: certs/ca.pem
              - key: user.pem
                path: certs/user.pem
              - key: user.key
                path: certs/user.key
      - name: tmp
        emptyDir: {}
  volumeClaimTemplates:
  - metadata:
      name: data
    spec:
      accessModes:
      - ReadWriteOnce
      resources:
        requests:
          storage: 1Gi
---
apiVersion: v1
kind: Service
metadata:
  name: window
  namespace: systemserver
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: window
  ports:
  - port: 7004
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: window
  namespace: systemserver
spec:
  serviceName: window
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: window
  template:
    metadata:
      labels:
        app.kubernetes.io/name: window
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
      - name: window
        image: systemserver
        imagePullPolicy: IfNotPresent
        resources:
          requests:
            cpu: '0.1'
            memory: 128Mi
          limits:
            cpu: '1'
            memory: 512Mi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: data
          mountPath: /var/lib/systemserver
        - name: config
          mountPath: /etc/systemserver
          readOnly: true
        - name: tmp
          mountPath: /tmp
        args:
        - serve
        - window
        - --config
        - /etc/systemserver/cluster.toml
        - --health-port
        - '7100'
        startupProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 1
          failureThreshold: 120
        livenessProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 10
          failureThreshold: 9
        readinessProbe:
          grpc:
            port: 7100
            service: ready
          timeoutSeconds: 2
          periodSeconds: 2
      volumes:
      - name: config
        projected:
          defaultMode: 288
          sources:
          - configMap:
              name: cluster
          - secret:
              name: window-certs
              items:
              - key: ca.pem
                path: certs/ca.pem
              - key: window.pem
                path: certs/window.pem
              - key: window.key
                path: certs/window.key
      - name: tmp
        emptyDir: {}
  volumeClaimTemplates:
  - metadata:
      name: data
    spec:
      accessModes:
      - ReadWriteOnce
      resources:
        requests:
          storage: 1Gi
---
apiVersion: v1
kind: Service
metadata:
  name: storage
  namespace: systemserver
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: storage
  ports:
  - port: 7005
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: storage
  namespace: systemserver
spec:
  serviceName: storage
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: storage
  template:
    metadata:
      labels:
        app.kubernetes.io/name: storage
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
      - name: storage
        image: systemserver
        imagePullPolicy: IfNotPresent
        resources:
          requests:
            cpu: '0.1'
            memory: 128Mi
          limits:
            cpu: '1'
            memory: 512Mi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: data
          mountPath: /var/lib/systemserver
        - name: config
          mountPath: /etc/systemserver
          readOnly: true
        - name: tmp
          mountPath: /tmp
        args:
        - serve
        - storage
        - --config
        - /etc/systemserver/cluster.toml
        - --health-port
        - '7100'
        startupProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 1
          failureThreshold: 120
        livenessProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 10
          failureThreshold: 9
        readinessProbe:
          grpc:
            port: 7100
            service: ready
          timeoutSeconds: 2
          periodSeconds: 2
      volumes:
      - name: config
        projected:
          defaultMode: 288
          sources:
          - configMap:
              name: cluster
          - secret:
              name: storage-certs
              items:
              - key: ca.pem
                path: certs/ca.pem
              - key: storage.pem
                path: certs/storage.pem
              - key: storage.key
                path: certs/storage.key
      - name: tmp
        emptyDir: {}
  volumeClaimTemplates:
  - metadata:
      name: data
    spec:
      accessModes:
      - ReadWriteOnce
      resources:
        requests:
          storage: 1Gi
---
apiVersion: v1
kind: Service
metadata:
  name: settings
  namespace: systemserver
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: settings
  ports:
  - port: 7006
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: settings
  namespace: systemserver
spec:
  serviceName: settings
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: settings
  template:
    metadata:
      labels:
        app.kubernetes.io/name: settings
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
      - name: settings
        image: systemserver
        imagePullPolicy: IfNotPresent
        resources:
          requests:
            cpu: '0.1'
            memory: 128Mi
          limits:
            cpu: '1'
            memory: 512Mi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: data
          mountPath: /var/lib/systemserver
        - name: config
          mountPath: /etc/systemserver
          readOnly: true
        - name: tmp
          mountPath: /tmp
        args:
        - serve
        - settings
        - --config
        - /etc/systemserver/cluster.toml
        - --health-port
        - '7100'
        startupProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 1
          failureThreshold: 120
        livenessProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 10
          failureThreshold: 9
        readinessProbe:
          grpc:
            port: 7100
            service: ready
          timeoutSeconds: 2
          periodSeconds: 2
      volumes:
      - name: config
        projected:
          defaultMode: 288
          sources:
          - configMap:
              name: cluster
          - secret:
              name: settings-certs
              items:
              - key: ca.pem
                path: certs/ca.pem
              - key: settings.pem
                path: certs/settings.pem
              - key: settings.key
                path: certs/settings.key
      - name: tmp
        emptyDir: {}
  volumeClaimTemplates:
  - metadata:
      name: data
    spec:
      accessModes:
      - ReadWriteOnce
      resources:
        requests:
          storage: 1Gi
---
apiVersion: v1
kind: Service
metadata:
  name: device-policy
  namespace: systemserver
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: device-policy
  ports:
  - port: 7007
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: device-policy
  namespace: systemserver
spec:
  serviceName: device-policy
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: device-policy
  template:
    metadata:
      labels:
        app.kubernetes.io/name: device-policy
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
      - name: device-policy
        image: systemserver
        imagePullPolicy: IfNotPresent
        resources:
          requests:
            cpu: '0.1'
            memory: 128Mi
          limits:
            cpu: '1'
            memory: 512Mi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: data
          mountPath: /var/lib/systemserver
        - name: config
          mountPath: /etc/systemserver
          readOnly: true
        - name: tmp
          mountPath: /tmp
        args:
        - serve
        - device_policy
        - --config
        - /etc/systemserver/cluster.toml
        - --health-port
        - '7100'
        startupProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 1
          failureThreshold: 120
        livenessProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 10
          failureThreshold: 9
        readinessProbe:
          grpc:
            port: 7100
            service: ready
          timeoutSeconds: 2
          periodSeconds: 2
      volumes:
      - name: config
        projected:
          defaultMode: 288
          sources:
          - configMap:
              name: cluster
          - secret:
              name: device-policy-certs
              items:
              - key: ca.pem
                path: certs/ca.pem
              - key: device_policy.pem
                path: certs/device_policy.pem
              - key: device_policy.key
                path: certs/device_policy.key
      - name: tmp
        emptyDir: {}
  volumeClaimTemplates:
  - metadata:
      name: data
    spec:
      accessModes:
      - ReadWriteOnce
      resources:
        requests:
          storage: 1Gi
---
apiVersion: v1
kind: Service
metadata:
  name: notification
  namespace: systemserver
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: notification
  ports:
  - port: 7008
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: notification
  namespace: systemserver
spec:
  serviceName: notification
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: notification
  template:
    metadata:
      labels:
        app.kubernetes.io/name: notification
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
      - name: notification
        image: systemserver
        imagePullPolicy: IfNotPresent
        resources:
          requests:
            cpu: '0.1'
            memory: 128Mi
          limits:
            cpu: '1'
            memory: 512Mi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: data
          mountPath: /var/lib/systemserver
        - name: config
          mountPath: /etc/systemserver
          readOnly: true
        - name: tmp
          mountPath: /tmp
        args:
        - serve
        - notification
        - --config
        - /etc/systemserver/cluster.toml
        - --health-port
        - '7100'
        startupProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 1
          failureThreshold: 120
        livenessProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 10
          failureThreshold: 9
        readinessProbe:
          grpc:
            port: 7100
            service: ready
          timeoutSeconds: 2
          periodSeconds: 2
      volumes:
      - name: config
        projected:
          defaultMode: 288
          sources:
          - configMap:
              name: cluster
          - secret:
              name: notification-certs
              items:
              - key: ca.pem
                path: certs/ca.pem
              - key: notification.pem
                path: certs/notification.pem
              - key: notification.key
                path: certs/notification.key
      - name: tmp
        emptyDir: {}
  volumeClaimTemplates:
  - metadata:
      name: data
    spec:
      accessModes:
      - ReadWriteOnce
      resources:
        requests:
          storage: 1Gi
---
apiVersion: v1
kind: Service
metadata:
  name: jobscheduler
  namespace: systemserver
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: jobscheduler
  ports:
  - port: 7009
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: jobscheduler
  namespace: systemserver
spec:
  serviceName: jobscheduler
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: jobscheduler
  template:
    metadata:
      labels:
        app.kubernetes.io/name: jobscheduler
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
      - name: jobscheduler
        image: systemserver
        imagePullPolicy: IfNotPresent
        resources:
          requests:
            cpu: '0.1'
            memory: 128Mi
          limits:
            cpu: '1'
            memory: 512Mi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: data
          mountPath: /var/lib/systemserver
        - name: config
          mountPath: /etc/systemserver
          readOnly: true
        - name: tmp
          mountPath: /tmp
        args:
        - serve
        - jobscheduler
        - --config
        - /etc/systemserver/cluster.toml
        - --health-port
        - '7100'
        startupProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 1
          failureThreshold: 120
        livenessProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 10
          failureThreshold: 9
        readinessProbe:
          grpc:
            port: 7100
            service: ready
          timeoutSeconds: 2
          periodSeconds: 2
      volumes:
      - name: config
        projected:
          defaultMode: 288
          sources:
          - configMap:
              name: cluster
          - secret:
              name: jobscheduler-certs
              items:
              - key: ca.pem
                path: certs/ca.pem
              - key: jobscheduler.pem
                path: certs/jobscheduler.pem
              - key: jobscheduler.key
                path: certs/jobscheduler.key
      - name: tmp
        emptyDir: {}
  volumeClaimTemplates:
  - metadata:
      name: data
    spec:
      accessModes:
      - ReadWriteOnce
      resources:
        requests:
          storage: 1Gi
---
apiVersion: v1
kind: Service
metadata:
  name: systemui
  namespace: systemserver
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: systemui
  ports:
  - port: 7010
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: systemui
  namespace: systemserver
spec:
  serviceName: systemui
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: systemui
  template:
    metadata:
      labels:
        app.kubernetes.io/name: systemui
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
      - name: systemui
        image: systemserver
        imagePullPolicy: IfNotPresent
        resources:
          requests:
            cpu: '0.1'
            memory: 128Mi
          limits:
            cpu: '1'
            memory: 512Mi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: data
          mountPath: /var/lib/systemserver
        - name: config
          mountPath: /etc/systemserver
          readOnly: true
        - name: tmp
          mountPath: /tmp
        args:
        - serve
        - systemui
        - --config
        - /etc/systemserver/cluster.toml
        - --health-port
        - '7100'
        startupProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 1
          failureThreshold: 120
        livenessProbe:
          grpc:
            port: 7100
          timeoutSeconds: 2
          periodSeconds: 10
          failureThreshold: 9
        readinessProbe:
          grpc:
            port: 7100
            service: ready
          timeoutSeconds: 2
          periodSeconds: 2
      volumes:
      - name: config
        projected:
          defaultMode: 288
          sources:
          - configMap:
              name: cluster
          - secret:
              name: systemui-certs
              items:
              - key: ca.pem
                path: certs/ca.pem
              - key: systemui.pem
                path: certs/systemui.pem
              - key: systemui.key
                path: certs/systemui.key
      - name: tmp
        emptyDir: {}
  volumeClaimTemplates:
  - metadata:
      name: data
    spec:
      accessModes:
      - ReadWriteOnce
      resources:
        requests:
          storage: 1Gi
