# Each team describes itself in a ConfigMap with the label `team`.
apiVersion: v1
kind: ConfigMap
metadata:
  name: team-payments
  labels: {team: payments}
data:
  contact: payments@example.com
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: team-search
  labels: {team: search}
data:
  contact: search@example.com
---
apiVersion: kiln.dev/v1alpha1
kind: KclSource
metadata:
  name: directory
spec:
  lookups:
    - name: teams
      apiVersion: v1
      kind: ConfigMap
      selector: team
      paths: [/metadata/labels/team, /data/contact]
  source:
    inline: |
      items = [{
          apiVersion = "v1"
          kind = "ConfigMap"
          metadata.name = option("kiln").name
          data = {"${t.metadata.labels.team}" = t.data.contact for t in option("teams")}
      }]
