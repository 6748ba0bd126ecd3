{{- if and (include "kiln.enabled" .) .Values.clusterResources }}
{{- /* Deleting the CRD would delete every KclSource, so uninstalling keeps it. */}}
{{- $crd := .Files.Get "files/crd.yaml" | fromYaml }}
{{- $_ := set $crd.metadata "annotations" (dict "helm.sh/resource-policy" "keep") }}
{{ toYaml $crd }}
---
{{ .Files.Get "files/user-roles.yaml" }}
{{- end }}
