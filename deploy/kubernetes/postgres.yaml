apiVersion: v1
kind: Service
metadata: {name: dunlin-postgres}
spec:
  selector: {app: dunlin-postgres}
  ports: [{name: postgres, port: 5432}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: dunlin-postgres}
spec:
  serviceName: dunlin-postgres
  selector:
    matchLabels: {app: dunlin-postgres}
  template:
    metadata:
      labels: {app: dunlin-postgres}
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 999, runAsGroup: 999, fsGroup: 999, fsGroupChangePolicy: OnRootMismatch}
      containers:
        - name: postgres
          image: postgres:15
          env:
            - {name: POSTGRES_USER, value: dunlin}
            - {name: POSTGRES_PASSWORD, valueFrom: {secretKeyRef: {name: dunlin, key: postgres-password}}}
            - {name: PGDATA, value: /var/lib/postgresql/data/dunlin}
          readinessProbe:
            exec: {command: [pg_isready, --host, 127.0.0.1, --username, dunlin]}
          resources:
            requests: {cpu: 250m, memory: 256Mi}
          volumeMounts: [{name: store, mountPath: /var/lib/postgresql/data}]
  volumeClaimTemplates:
    - metadata: {name: store}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
