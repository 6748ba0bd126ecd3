apiVersion: v1
kind: ServiceAccount
metadata:
  name: kiln
  namespace: kiln-system
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: kiln
rules:
  # patch: the finalizer, the annotation that the push webhook sets, and that of a rollback that ends.
  - apiGroups: [kiln.dev]
    resources: [kclsources]
    verbs: [get, patch]
  - apiGroups: [kiln.dev]
    resources: [kclsources/status]
    verbs: [patch]
  # Drift is found by watching the metadata of whatever kinds programs render.
  - apiGroups: ["*"]
    resources: ["*"]
    verbs: [list, watch]
  # Sources, arguments and credentials.
  - apiGroups: [""]
    resources: [configmaps, secrets]
    verbs: [get]
  - apiGroups: [source.toolkit.fluxcd.io]
    resources: [gitrepositories, ocirepositories, buckets, externalartifacts]
    verbs: [get]
  # The Secrets that each KclSource owns: its key, and its releases.
  - apiGroups: [""]
    resources: [secrets]
    verbs: [create, delete]
  - apiGroups: [""]
    resources: [events]
    verbs: [create]
  # Users' objects are written only as a service account of the KclSource's namespace.
  - apiGroups: [""]
    resources: [serviceaccounts]
    verbs: [get, impersonate]
  # The default service account, and its binding to --default-role.
  - apiGroups: [""]
    resources: [serviceaccounts]
    resourceNames: [kiln-tenant]
    verbs: [create, patch]
  - apiGroups: [rbac.authorization.k8s.io]
    resources: [rolebindings]
    resourceNames: [kiln-tenant]
    verbs: [create, patch, delete]
  - apiGroups: [rbac.authorization.k8s.io]
    resources: [clusterroles]
    resourceNames: [edit]
    verbs: [bind]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: kiln
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: kiln}
subjects:
  - {kind: ServiceAccount, name: kiln, namespace: kiln-system}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: kiln-leader-election
  namespace: kiln-system
rules:
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    verbs: [get, create, update, patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: kiln-leader-election
  namespace: kiln-system
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: kiln-leader-election}
subjects:
  - {kind: ServiceAccount, name: kiln, namespace: kiln-system}
