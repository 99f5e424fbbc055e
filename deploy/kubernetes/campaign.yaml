# Written by `python -m deploy.generate`. Change cluster.toml or deploy/generate/.
apiVersion: v1
kind: Namespace
metadata:
  name: systemserver-campaign
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: private
  namespace: systemserver-campaign
spec:
  podSelector: {}
  policyTypes:
  - Ingress
  ingress:
  - from:
    - podSelector: {}
---
apiVersion: v1
kind: Service
metadata:
  name: scheduler
  namespace: systemserver-campaign
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: scheduler
  ports:
  - port: 8786
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: scheduler
  namespace: systemserver-campaign
spec:
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: scheduler
  template:
    metadata:
      labels:
        app.kubernetes.io/name: scheduler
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
      - name: scheduler
        image: systemserver
        imagePullPolicy: IfNotPresent
        resources:
          requests:
            cpu: '1'
            memory: 512Mi
          limits:
            cpu: '1'
            memory: 2048Mi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: tmp
          mountPath: /tmp
        command:
        - dask
        - scheduler
        - --host
        - 0.0.0.0
        - --port
        - '8786'
        - --no-dashboard
        - --dashboard-address
        - 127.0.0.1:8787
      volumes:
      - name: tmp
        emptyDir: {}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
  namespace: systemserver-campaign
spec:
  replicas: 8
  selector:
    matchLabels:
      app.kubernetes.io/name: worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: worker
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
      - name: worker
        image: systemserver
        imagePullPolicy: IfNotPresent
        resources:
          requests:
            cpu: '1'
            memory: 512Mi
          limits:
            cpu: '1'
            memory: 2048Mi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: tmp
          mountPath: /tmp
        command:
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
      volumes:
      - name: tmp
        emptyDir: {}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: campaign
  namespace: systemserver-campaign
spec:
  accessModes:
  - ReadWriteOnce
  resources:
    requests:
      storage: 1Gi
---
apiVersion: batch/v1
kind: Job
metadata:
  name: campaign
  namespace: systemserver-campaign
spec:
  backoffLimit: 6
  podFailurePolicy:
    rules:
    - action: Ignore
      onPodConditions:
      - type: DisruptionTarget
        status: 'True'
    - action: FailJob
      onExitCodes:
        containerName: campaign
        operator: In
        values:
        - 1
        - 2
  template:
    metadata:
      labels:
        app.kubernetes.io/name: campaign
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
      - name: campaign
        image: systemserver
        imagePullPolicy: IfNotPresent
        resources:
          requests:
            cpu: '1'
            memory: 512Mi
          limits:
            cpu: '1'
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
        - name: tmp
          mountPath: /tmp
        args:
        - chaos
        - --scheduler
        - tcp://scheduler:8786
        - --seeds
        - '1000000'
        - --out
        - /var/lib/systemserver/failures
      volumes:
      - name: data
        persistentVolumeClaim:
          claimName: campaign
      - name: tmp
        emptyDir: {}
      initContainers:
      - name: await-scheduler
        command:
        - python
        - -c
        - import distributed; distributed.Client('tcp://scheduler:8786', timeout=600).close()
        image: systemserver
        imagePullPolicy: IfNotPresent
        resources:
          requests:
            cpu: '1'
            memory: 512Mi
          limits:
            cpu: '1'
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
        - name: tmp
          mountPath: /tmp
      restartPolicy: Never
