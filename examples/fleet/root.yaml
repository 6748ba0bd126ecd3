# Each cluster is a Secret with a kubeconfig under the key `value`, and the label `stage`.
apiVersion: kiln.dev/v1alpha1
kind: KclSource
metadata:
  name: fleet
spec:
  source:
    git: {url: https://git.example.com/fleet.git}
  path: clusters
  arguments:
    url: https://git.example.com/fleet.git
  lookups:
    - name: clusters
      apiVersion: v1
      kind: Secret
      selector: stage in (canary, production)
      paths: [/metadata/labels/stage]
  wait: true
  timeout: 15m
