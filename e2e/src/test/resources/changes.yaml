# Changes that client-side `kubectl apply` accepts. Each case has an object, and a JSON merge patch
# that makes its next version.
- name: a Deployment goes from the default strategy to Recreate
  object: &deployment
    apiVersion: apps/v1
    kind: Deployment
    spec: &workload
      selector: {matchLabels: {app: a}}
      template:
        metadata: {labels: {app: a}}
        spec:
          containers:
            - name: a
              image: a:1
              env: [{name: A, value: one}, {name: B, value: two}]
              ports: [{name: http, containerPort: 80}]
              livenessProbe: {httpGet: {port: 80}}
          volumes: [{name: v, emptyDir: {}}]
  change: {spec: {strategy: {type: Recreate}}}
- name: a Deployment goes from Recreate to the default strategy
  object: *deployment
  start: {spec: {strategy: {type: Recreate}}}
  change: {spec: {strategy: null}}
- name: a Deployment goes from a tuned rolling update to Recreate, with a new image
  object: *deployment
  start: {spec: {strategy: {rollingUpdate: {maxSurge: 2}}}}
  change: {spec: {strategy: {type: Recreate, rollingUpdate: null}, template: {spec: {containers: [{name: a, image: 'a:2'}]}}}}
- name: a variable, a probe, a port and a volume each change their form
  object: *deployment
  change:
    spec:
      template:
        spec:
          containers:
            - name: a
              image: a:1
              env: [{name: B, value: two}, {name: A, valueFrom: {fieldRef: {fieldPath: metadata.name}}}]
              ports: [{name: http, containerPort: 81}]
              livenessProbe: {tcpSocket: {port: 81}}
          volumes: [{name: v, configMap: {name: c}}]
- name: a volume with no source, which gets a default one, becomes a Secret
  object: *deployment
  start: {spec: {template: {spec: {volumes: [{name: v}]}}}}
  change: {spec: {template: {spec: {volumes: [{name: v, secret: {secretName: s}}]}}}}
- name: a container is renamed
  object: *deployment
  change: {spec: {template: {spec: {containers: [{name: b, image: 'a:1'}]}}}}
- name: a StatefulSet goes from the default strategy to OnDelete
  object: {apiVersion: apps/v1, kind: StatefulSet, spec: *workload}
  change: {spec: {updateStrategy: {type: OnDelete, rollingUpdate: null}}}
- name: a DaemonSet goes from the default strategy to OnDelete
  object: {apiVersion: apps/v1, kind: DaemonSet, spec: *workload}
  change: {spec: {updateStrategy: {type: OnDelete}}}
- name: a Service's named port gets another number
  object: &service
    apiVersion: v1
    kind: Service
    spec: {selector: {app: a}, ports: [{name: http, port: 80, targetPort: 80}]}
  change: {spec: {ports: [{name: http, port: 81, targetPort: 80}]}}
- name: a Service goes from NodePort to ClusterIP
  object: *service
  start: {spec: {type: NodePort}}
  change: {spec: {type: ClusterIP}}
- name: a Service goes from LoadBalancer to the default type
  object: *service
  start: {spec: {type: LoadBalancer, externalTrafficPolicy: Local}}
  change: {spec: {type: null, externalTrafficPolicy: null}}
- name: a Service becomes an ExternalName
  object: *service
  change: {spec: {type: ExternalName, externalName: a.invalid, selector: null}}
- name: a Service loses its session affinity
  object: *service
  start: {spec: {sessionAffinity: ClientIP}}
  change: {spec: {sessionAffinity: null}}
- name: a CronJob changes its schedule and its restart policy
  object:
    apiVersion: batch/v1
    kind: CronJob
    spec:
      schedule: '0 * * * *'
      jobTemplate: {spec: {template: {spec: {restartPolicy: Never, containers: [{name: a, image: a}]}}}}
  change: {spec: {schedule: '1 * * * *', jobTemplate: {spec: {template: {spec: {restartPolicy: OnFailure}}}}}}
- name: a Job gets more parallelism
  object:
    apiVersion: batch/v1
    kind: Job
    spec: {completions: 4, template: {spec: {restartPolicy: Never, containers: [{name: a, image: a}]}}}
  change: {spec: {parallelism: 2}}
- name: a Pod gets another image
  object: {apiVersion: v1, kind: Pod, spec: {serviceAccountName: powerful, automountServiceAccountToken: false, containers: [{name: a, image: 'a:1'}]}}
  change: {spec: {containers: [{name: a, image: 'a:2'}]}}
- name: a disruption budget goes from a minimum to a maximum
  object: {apiVersion: policy/v1, kind: PodDisruptionBudget, spec: {minAvailable: 1, selector: {matchLabels: {app: a}}}}
  change: {spec: {minAvailable: null, maxUnavailable: 1}}
- name: an autoscaler goes to its second version
  object:
    apiVersion: autoscaling/v1
    kind: HorizontalPodAutoscaler
    spec: {maxReplicas: 3, minReplicas: 2, targetCPUUtilizationPercentage: 50, scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: a}}
  change:
    apiVersion: autoscaling/v2
    spec:
      minReplicas: null
      targetCPUUtilizationPercentage: null
      metrics: [{type: Resource, resource: {name: memory, target: {type: Utilization, averageUtilization: 60}}}]
- name: an Ingress goes from a port's number to its name
  object: {apiVersion: networking.k8s.io/v1, kind: Ingress, spec: {defaultBackend: {service: {name: a, port: {number: 80}}}}}
  change: {spec: {defaultBackend: {service: {port: {number: null, name: http}}}}}
- name: a NetworkPolicy loses its rules
  object: {apiVersion: networking.k8s.io/v1, kind: NetworkPolicy, spec: {podSelector: {}, policyTypes: [Ingress], ingress: [{}]}}
  change: {spec: {ingress: null}}
- name: a ConfigMap's key becomes binary
  object: {apiVersion: v1, kind: ConfigMap, data: {a: one, b: two}}
  change: {data: {a: null}, binaryData: {a: b25l}}
- name: a Secret loses a key
  object: {apiVersion: v1, kind: Secret, data: {a: b25l, b: dHdv}}
  change: {data: {a: null}}
- name: a claim gets a label
  object: {apiVersion: v1, kind: PersistentVolumeClaim, spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}}
  change: {metadata: {labels: {a: b}}}
- name: a binding gets another subject
  object:
    apiVersion: rbac.authorization.k8s.io/v1
    kind: RoleBinding
    roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: view}
    subjects: [{kind: ServiceAccount, name: a}]
  change: {subjects: [{kind: User, name: a}]}
- name: a quota loses a limit
  object: {apiVersion: v1, kind: ResourceQuota, spec: {hard: {count/leases.coordination.k8s.io: '5', replicationcontrollers: '1'}}}
  change: {spec: {hard: {replicationcontrollers: null}}}
- name: a custom resource goes to another version, and loses a field
  object: &gadget {apiVersion: changes.example.com/v1, kind: Gadget, spec: {size: 1, color: red, parts: [{name: a, count: 1}]}}
  change: {apiVersion: changes.example.com/v2, spec: {color: null, parts: [{name: b}]}}
- name: a custom resource goes back to an older version
  object: *gadget
  start: {apiVersion: changes.example.com/v2}
  change: {apiVersion: changes.example.com/v1, spec: {size: 2, parts: null}}
- name: a custom resource goes to the other of two exclusive fields
  object: *gadget
  start: {spec: {rolling: {}}}
  change: {spec: {rolling: null, atOnce: true}}
- name: a custom resource's free-form value changes its type
  object: *gadget
  start: {spec: {values: {a: {b: 1}, c: [1]}}}
  change: {spec: {values: {a: text, c: {d: 1}}}}
