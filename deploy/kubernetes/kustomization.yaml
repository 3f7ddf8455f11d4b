# Make the secrets `dunlin` and `dunlin-tls` first: see docs/cluster.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [postgres.yaml, seeds.yaml, nodes.yaml]
images:
  # Name the image that you built from deploy/Dockerfile and pushed.
  - {name: dunlin, newName: dunlin, newTag: local}
