# Staging follows the branch. The Secrets `staging` and `production` hold the clusters' kubeconfigs.
apiVersion: kiln.dev/v1alpha1
kind: KclSource
metadata:
  name: staging
spec:
  source:
    git: {url: https://git.example.com/fleet.git}
  path: app
  kubeConfig: {secretRef: {name: staging}}
  wait: true
---
apiVersion: kiln.dev/v1alpha1
kind: KclSource
metadata:
  name: promotion
spec:
  lookups:
    - name: staging
      apiVersion: kiln.dev/v1alpha1
      kind: KclSource
      objectName: staging
      paths: [/spec/source/git/url, /status/lastReadyRevision]
  source:
    inline: |
      _staging = option("staging")
      _revision = _staging.status?.lastReadyRevision
      assert _revision, "staging has not been healthy yet"

      items = [{
          apiVersion = "kiln.dev/v1alpha1"
          kind = "KclSource"
          metadata.name = "production"
          spec = {
              source.git = {url = _staging.spec.source.git.url, ref.commit = _revision.split(":")[-1]}
              path = "app"
              arguments.stage = "production"
              kubeConfig.secretRef.name = "production"
              wait = True
          }
      }]
