apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata: {name: charts.manifests.example.com}
spec:
  group: manifests.example.com
  scope: Namespaced
  names: {kind: Chart, plural: charts}
  versions:
    - name: v1
      served: true
      storage: true
      schema:
        openAPIV3Schema:
          type: object
          properties:
            spec:
              type: object
              properties:
                size: {type: integer}
                limit: {type: integer, nullable: true, default: 1}
                values: {x-kubernetes-preserve-unknown-fields: true}
