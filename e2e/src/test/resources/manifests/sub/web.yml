apiVersion: apps/v1
kind: Deployment
metadata:
  name: web
spec:
  selector:
    matchLabels: {app: web}
  template:
    metadata:
      labels: {app: web}
    spec:
      automountServiceAccountToken: no
      containers:
        - name: web
          image: web:1
          resources:
            limits: {cpu: 0.5}
      volumes:
        - name: site
          configMap: {name: site, defaultMode: 0440}
