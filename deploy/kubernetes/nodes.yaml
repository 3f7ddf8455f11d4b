apiVersion: apps/v1
kind: Deployment
metadata: {name: dunlin-node}
spec:
  replicas: 2
  selector:
    matchLabels: {app: dunlin-node}
  template:
    metadata:
      labels: {app: dunlin-node}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Time to save the running trials and hand them over.
      terminationGracePeriodSeconds: 60
      securityContext: {runAsNonRoot: true, fsGroup: 1654, seccompProfile: {type: RuntimeDefault}}
      volumes:
        - {name: tls, secret: {secretName: dunlin-tls, defaultMode: 0440}}
        - {name: tmp, emptyDir: {}}
      containers:
        - name: node
          image: dunlin
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
          volumeMounts:
            - {name: tls, mountPath: /trust/tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
          command:
            - dunlin
            - node
            - --listen=0.0.0.0:7081
            - --join=dunlin-seed-0.dunlin-seeds:7081,dunlin-seed-1.dunlin-seeds:7081
            - --tls=/trust/tls
            - --advertise=$(POD_IP):7081
            - --health-file=/tmp/healthy
            - --slots=2
          env:
            - {name: POD_IP, valueFrom: {fieldRef: {fieldPath: status.podIP}}}
            - {name: PASSWORD, valueFrom: {secretKeyRef: {name: dunlin, key: postgres-password}}}
            - {name: DUNLIN_STORE, value: "postgres://dunlin:$(PASSWORD)@dunlin-postgres:5432/dunlin"}
          readinessProbe:
            exec: {command: [test, -e, /tmp/healthy]}
            periodSeconds: 5
          # A core for each slot.
          resources:
            requests: {cpu: 2, memory: 512Mi}
