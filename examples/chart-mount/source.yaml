# Follows the 6.x versions of a chart, and records which one that is.
apiVersion: kiln.dev/v1alpha1
kind: KclSource
metadata:
  name: podinfo
spec:
  mounts:
    - name: podinfo
      source:
        helm:
          url: https://stefanprodan.github.io/podinfo
          chart: podinfo
          version: 6.x
  source:
    inline: |
      import file
      import yaml

      _chart = yaml.decode(file.read("/@podinfo/Chart.yaml"))

      items = [{
          apiVersion = "v1"
          kind = "ConfigMap"
          metadata.name = "podinfo-chart"
          data.version = _chart.version
      }]
