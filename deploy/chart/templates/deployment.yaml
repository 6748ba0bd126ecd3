{{- if include "kiln.enabled" . }}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "kiln.metadata" . | nindent 2 }}
  labels:
    {{- include "kiln.labels" . | nindent 4 }}
spec:
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels:
      {{- include "kiln.labels" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "kiln.labels" . | nindent 8 }}
    spec:
      serviceAccountName: {{ include "kiln.name" . }}
      terminationGracePeriodSeconds: 45
      {{- range $key, $value := pick .Values "nodeSelector" "tolerations" "affinity" "priorityClassName" }}
      {{- with $value }}
      {{ $key }}: {{ toJson . }}
      {{- end }}
      {{- end }}
      {{- with .Values.image.pullSecrets }}
      imagePullSecrets: {{ toJson . }}
      {{- end }}
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: kiln
          image: {{ printf "%s:%s" .Values.image.repository (include "kiln.text" (.Values.image.tag | default .Chart.AppVersion)) | quote }}
          args:
            - operator
            - --listen=0.0.0.0:8080
            - --cache-dir=/cache
            - {{ printf "--log-format=%s" .Values.logFormat | quote }}
            {{- if ne .Values.defaultRole "edit" }}
            - {{ printf "--default-role=%s" .Values.defaultRole | quote }}
            {{- end }}
            {{- range .Values.allowedSources }}
            - {{ printf "--allowed-sources=%s" . | quote }}
            {{- end }}
            {{- range .Values.allowedTokenServices }}
            - {{ printf "--allowed-token-services=%s" . | quote }}
            {{- end }}
            {{- range .Values.watchNamespaces }}
            - {{ printf "--watch-namespaces=%s" (include "kiln.text" .) | quote }}
            {{- end }}
            {{- with include "kiln.text" .Values.shard }}
            - {{ printf "--shard=%s" . | quote }}
            {{- end }}
            {{- range .Values.extraArgs }}
            - {{ include "kiln.text" . | quote }}
            {{- end }}
          env:
            {{- with .Values.webhookSecretName }}
            - name: KILN_WEBHOOK_SECRET
              valueFrom:
                secretKeyRef: {name: {{ quote . }}, key: secret, optional: true}
            {{- end }}
            {{- range .Values.extraEnv }}
            - {{ toJson . }}
            {{- end }}
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
          resources:
            {{- toYaml .Values.resources | nindent 12 }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: cache, mountPath: /cache}
            - {name: tmp, mountPath: /tmp}
            {{- range .Values.extraVolumeMounts }}
            - {{ toJson . }}
            {{- end }}
      volumes:
        - name: cache
          emptyDir: {sizeLimit: {{ include "kiln.text" .Values.cacheSizeLimit | quote }}}
        - name: tmp
          emptyDir: {sizeLimit: 512Mi}
        {{- range .Values.extraVolumes }}
        - {{ toJson . }}
        {{- end }}
{{- if .Values.podDisruptionBudget.enabled }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "kiln.metadata" . | nindent 2 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      {{- include "kiln.labels" . | nindent 6 }}
{{- end }}
{{- end }}
