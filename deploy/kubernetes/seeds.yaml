# Where clients reach whichever seed is ready.
apiVersion: v1
kind: Service
metadata: {name: dunlin}
spec:
  selector: {app: dunlin-seed}
  ports: [{name: https, port: 7080}]
---
# Seeds must find each other before they are ready.
apiVersion: v1
kind: Service
metadata: {name: dunlin-seeds}
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app: dunlin-seed}
  ports: [{name: cluster, port: 7081}]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: {name: dunlin-seed}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: dunlin-seed}
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: dunlin-seed}
spec:
  serviceName: dunlin-seeds
  replicas: 2
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app: dunlin-seed}
  template:
    metadata:
      labels: {app: dunlin-seed}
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
        - name: seed
          image: dunlin
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
          volumeMounts:
            - {name: tls, mountPath: /trust/tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
          command:
            - dunlin
            - seed
            - --listen=0.0.0.0:7081
            - --join=dunlin-seed-0.dunlin-seeds:7081,dunlin-seed-1.dunlin-seeds:7081
            - --tls=/trust/tls
            - --advertise=$(POD).dunlin-seeds:7081
            - --http=0.0.0.0:7080
            - --http-certificate=/trust/tls/node.pem
            - --http-key=/trust/tls/node.key
            - --slots=1
          env:
            - {name: POD, valueFrom: {fieldRef: {fieldPath: metadata.name}}}
            - {name: PASSWORD, valueFrom: {secretKeyRef: {name: dunlin, key: postgres-password}}}
            - {name: DUNLIN_STORE, value: "postgres://dunlin:$(PASSWORD)@dunlin-postgres:5432/dunlin"}
            - {name: DUNLIN_TOKEN, valueFrom: {secretKeyRef: {name: dunlin, key: token}}}
          # No liveness probe: a member that is out of the cluster rejoins by itself.
          readinessProbe:
            httpGet: {scheme: HTTPS, port: 7080, path: /healthz}
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: {cpu: 1, memory: 512Mi}
