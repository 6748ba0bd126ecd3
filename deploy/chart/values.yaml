# As a subchart, false leaves Kiln out.
enabled: true

image:
  repository: kiln
  # Default: the chart's appVersion. Quote it, as Helm reads 1.0 as 1.
  tag: ""
  pullSecrets: []

# More than one stand by for the lease.
replicas: 1

# The ClusterRole of kiln-tenant. "" makes spec.serviceAccountName required.
defaultRole: edit
# Patterns of the repositories that may be fetched. Empty allows all.
allowedSources: []
# Patterns of the token services at private addresses that a registry may name.
allowedTokenServices: []
# Empty takes the KclSources of every namespace.
watchNamespaces: []
# Take the KclSources with this kiln.dev/shard label. Install one release for each shard.
shard: ""
logFormat: json
extraArgs: []
# For example KPM_REG, or HTTPS_PROXY.
extraEnv: []
# Volumes of the Pod, and where the operator's container mounts them.
extraVolumes: []
extraVolumeMounts: []

# A Secret whose key `secret` turns the push webhook on.
webhookSecretName: kiln-webhook

resources:
  requests: {cpu: 250m, memory: 512Mi}
  limits: {memory: 1Gi}
# Room for the cache (--cache-size) and for the downloads under way.
cacheSizeLimit: 4Gi

nodeSelector: {}
tolerations: []
affinity: {}
priorityClassName: ""

# The CRD and the roles for users. Turn this off in every release but one.
clusterResources: true
networkPolicy:
  enabled: true
  # Who may reach the metrics and the webhook.
  from:
    - namespaceSelector: {}
podDisruptionBudget:
  enabled: true
# This needs the Prometheus operator's CRD.
serviceMonitor:
  enabled: false
  labels: {}
  interval: 30s
