apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata: {name: gadgets.changes.example.com}
spec:
  group: changes.example.com
  scope: Namespaced
  names: {kind: Gadget, plural: gadgets}
  versions:
    - name: v1
      served: true
      storage: true
      schema: &schema
        openAPIV3Schema:
          type: object
          properties:
            spec:
              type: object
              x-kubernetes-validations: [{rule: '!(has(self.rolling) && has(self.atOnce))'}]
              properties:
                size: {type: integer}
                color: {type: string}
                atOnce: {type: boolean}
                rolling: {type: object, properties: {step: {type: integer, default: 1}}}
                values: {type: object, x-kubernetes-preserve-unknown-fields: true}
                parts:
                  type: array
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys: [name]
                  items:
                    type: object
                    required: [name]
                    properties: {name: {type: string}, count: {type: integer, default: 1}}
    - {name: v2, served: true, storage: false, schema: *schema}
