{{- if include "kiln.enabled" . }}
apiVersion: v1
kind: Service
metadata:
  {{- include "kiln.metadata" . | nindent 2 }}
  labels:
    {{- include "kiln.labels" . | nindent 4 }}
spec:
  selector:
    {{- include "kiln.labels" . | nindent 4 }}
  ports:
    - {name: http, port: 8080, targetPort: http}
{{- if .Values.networkPolicy.enabled }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "kiln.metadata" . | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "kiln.labels" . | nindent 6 }}
  policyTypes: [Ingress]
  {{- with .Values.networkPolicy.from }}
  ingress:
    - from: {{ toJson . }}
      ports:
        - {port: http, protocol: TCP}
  {{- end }}
{{- end }}
{{- if .Values.serviceMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  {{- include "kiln.metadata" . | nindent 2 }}
  labels: {{ toJson .Values.serviceMonitor.labels }}
spec:
  selector:
    matchLabels:
      {{- include "kiln.labels" . | nindent 6 }}
  endpoints:
    # The metrics' own `namespace` label is that of a KclSource.
    - {port: http, path: /metrics, honorLabels: true, interval: {{ quote .Values.serviceMonitor.interval }}}
{{- end }}
{{- end }}
