name: shop
replicas: 0
ports: [{number: "80"}, {}]
notes: |
  one
  two
