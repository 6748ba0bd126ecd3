---
# Nothing but a comment.
---
apiVersion: manifests.example.com/v1
kind: Chart
metadata:
  name: web
spec:
  limit: null
  values:
    resources: null
    nested: [{gone: ~}, null]
    bools: [y, No, on, OFF, "no", 'yes', tRue]
    whole: [0644, 0o17, 089, 1_000, 0x1F, -0b11, +1, 1e3, 1.0, 1., 00]
    fractions: [1.5, .5, -.5, 685_230.15, 1e21]
    texts: [12:30, 2001-01-01, 2001-12-14T21:59:43Z, 1e400, 0x, _1, =, 1.2.3, "${a}", é😀]
    tagged: [!!str 1, !!binary aGk=, !!int "3", !!float 1]
    keys: {y: a, off: b, 0x10: c, 1.50: d, 1e7: e, _hidden: f, 8080: g}
    base: &base {a: 1, b: 1}
    merged: {a: 2, <<: *base, b: 2}
    several: {<<: [{a: 5}, *base]}
    folded: >-
      one
      two
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: site
  creationTimestamp: null
data:
  _headers: |
    /*
      X-Frame-Options: DENY
