# Flux fetches the artifact and checks its cosign signature. Kiln renders and applies it.
apiVersion: source.toolkit.fluxcd.io/v1
kind: OCIRepository
metadata:
  name: deploy
spec:
  interval: 5m
  url: oci://registry.example.com/acme/deploy
  ref:
    semver: 1.x
  verify:
    provider: cosign
    secretRef:
      name: cosign-keys
---
apiVersion: kiln.dev/v1alpha1
kind: KclSource
metadata:
  name: deploy
spec:
  source:
    flux:
      kind: OCIRepository
      name: deploy
