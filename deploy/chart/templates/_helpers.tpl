{{/* An upgrade with --reuse-values may have no value for this, which must not remove Kiln. */}}
{{- define "kiln.enabled" -}}
{{- if ne (toString .Values.enabled) "false" }}true{{ end -}}
{{- end }}

{{- define "kiln.name" -}}
{{ .Release.Name | quote }}
{{- end }}

{{- define "kiln.labels" -}}
app.kubernetes.io/name: {{ include "kiln.name" . }}
{{- end }}

{{- define "kiln.metadata" -}}
name: {{ include "kiln.name" . }}
namespace: {{ .Release.Namespace | quote }}
{{- end }}

{{- define "kiln.subject" -}}
{kind: ServiceAccount, name: {{ include "kiln.name" . }}, namespace: {{ .Release.Namespace | quote }}}
{{- end }}

{{/* Helm reads a whole number in a values file as a float, and would print 1000000 as 1e+06. */}}
{{- define "kiln.text" -}}
{{- if kindIs "invalid" . -}}
{{- else if not (kindIs "float64" .) -}}
{{ . }}
{{- else if lt . 9e15 -}}
{{ int64 . }}
{{- else -}}
{{ fail (printf "the value %v was read as a number, and has lost digits: put it in quotes" .) }}
{{- end -}}
{{- end }}
