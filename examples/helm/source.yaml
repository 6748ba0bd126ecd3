apiVersion: kiln.dev/v1alpha1
kind: KclSource
metadata:
  name: cache
spec:
  source:
    git:
      url: https://git.example.com/cache.git
      ref: {branch: main}
  arguments: {memory: 256mb}
