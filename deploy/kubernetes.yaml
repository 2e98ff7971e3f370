# Workers only: bring a PostgreSQL database, an ingress and the Secret `assay`. See docs/operating/containers.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: assay
spec:
  replicas: 2
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: { app.kubernetes.io/name: assay }
  template:
    metadata:
      labels: { app.kubernetes.io/name: assay }
    spec:
      # The pause before stopping, a run's 30 s or a constructor's 60 s, and a margin.
      terminationGracePeriodSeconds: 75
      automountServiceAccountToken: false
      # Else a Service named assay has Kubernetes set variables that start with ASSAY_, ASSAY_PORT among them.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: worker
          # Replace this with the image that you pushed.
          image: assay:0.1.0
          ports:
            - { name: http, containerPort: 2000 }
          env:
            - name: ASSAY_DATABASE_URL
              valueFrom:
                secretKeyRef: { name: assay, key: database-url }
            - name: ASSAY_ROOT_KEY
              valueFrom:
                secretKeyRef: { name: assay, key: root-key }
            - name: ASSAY_TOKEN
              valueFrom:
                secretKeyRef: { name: assay, key: token }
            - name: ASSAY_PUBLIC_URL
              valueFrom:
                configMapKeyRef: { name: assay, key: public-url }
            - name: ASSAY_TRUST_PROXY
              valueFrom:
                configMapKeyRef: { name: assay, key: trust-proxy, optional: true }
          startupProbe:
            httpGet: { path: /health, port: http }
            periodSeconds: 2
            failureThreshold: 60
          # /health asks nothing of the database, so an outage there restarts no worker.
          livenessProbe:
            httpGet: { path: /health, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /ready, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          lifecycle:
            # The Service goes on sending requests for a moment after a pod is told to stop.
            preStop:
              exec:
                command: [sleep, "5"]
          resources:
            requests: { cpu: 500m, memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
---
apiVersion: v1
kind: Service
metadata:
  name: assay
spec:
  selector: { app.kubernetes.io/name: assay }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: assay
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: assay }
