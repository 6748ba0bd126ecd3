{{- if include "kiln.enabled" . }}
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- include "kiln.metadata" . | nindent 2 }}
{{- /* The rules are those of the kustomize base, but for the role that Kiln may bind. */}}
{{- range .Files.Get "files/rbac.yaml" | splitList "\n---\n" }}
{{- $object := fromYaml . }}
{{- if $object.rules }}
{{- $rules := list }}
{{- range $object.rules }}
{{- if has "bind" .verbs }}
{{- $_ := set . "resourceNames" (list $.Values.defaultRole) }}
{{- end }}
{{- if or $.Values.defaultRole (not .resourceNames) }}
{{- $rules = append $rules . }}
{{- end }}
{{- end }}
{{- $name := printf "%s%s" $.Release.Name (trimPrefix "kiln" $object.metadata.name) | quote }}
{{- $namespaced := eq $object.kind "Role" }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $object.kind }}
metadata:
  name: {{ $name }}
  {{- if $namespaced }}
  namespace: {{ $.Release.Namespace | quote }}
  {{- end }}
rules:
  {{- toYaml $rules | nindent 2 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $object.kind }}Binding
metadata:
  name: {{ $name }}
  {{- if $namespaced }}
  namespace: {{ $.Release.Namespace | quote }}
  {{- end }}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: {{ $object.kind }}, name: {{ $name }}}
subjects:
  - {{ include "kiln.subject" $ }}
{{- end }}
{{- end }}
{{- end }}
