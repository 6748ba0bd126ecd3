apiVersion: kiln.dev/v1alpha1
kind: KclSource
metadata:
  name: connection
spec:
  source:
    git:
      url: https://git.example.com/shop.git
      ref: {branch: main}
  decryption:
    secretRef: {name: sops-age}
