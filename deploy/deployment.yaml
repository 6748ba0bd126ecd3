apiVersion: apps/v1
kind: Deployment
metadata:
  name: kiln
  namespace: kiln-system
  labels:
    app.kubernetes.io/name: kiln
spec:
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: kiln
  template:
    metadata:
      labels:
        app.kubernetes.io/name: kiln
    spec:
      serviceAccountName: kiln
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: kiln
          image: kiln:0.1.0
          args: [operator, "--listen=0.0.0.0:8080", --cache-dir=/cache, --log-format=json]
          env:
            - name: KILN_WEBHOOK_SECRET
              valueFrom:
                secretKeyRef: {name: kiln-webhook, key: secret, optional: true}
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: cache, mountPath: /cache}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: cache
          emptyDir: {sizeLimit: 4Gi}
        - name: tmp
          emptyDir: {sizeLimit: 512Mi}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: kiln
  namespace: kiln-system
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: kiln
