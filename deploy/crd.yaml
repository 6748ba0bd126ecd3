# Generated from crds/. To update: mvn -pl crds test -Dcrd.update
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: kclsources.kiln.dev
spec:
  group: kiln.dev
  names:
    kind: KclSource
    plural: kclsources
    shortNames:
    - kcl
    singular: kclsource
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: ".status.conditions[?(@.type==\"Ready\")].status"
      name: Ready
      priority: 0
      type: string
    - jsonPath: ".status.conditions[?(@.type==\"Ready\")].reason"
      name: Reason
      priority: 0
      type: string
    - jsonPath: .status.objectCount
      name: Objects
      priority: 0
      type: integer
    - jsonPath: .status.lastAppliedRevision
      name: Revision
      priority: 1
      type: string
    - jsonPath: .spec.suspend
      name: Suspended
      priority: 1
      type: boolean
    - jsonPath: ".status.conditions[?(@.type==\"Ready\")].message"
      name: Message
      priority: 1
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      priority: 0
      type: date
    name: v1alpha1
    schema:
      openAPIV3Schema:
        properties:
          spec:
            description: "The program, and how to apply what it renders."
            properties:
              approval:
                default: Automatic
                description: "Manual publishes each plan in status.plan, and waits for its id in the annotation kiln.dev/approved."
                enum:
                - Automatic
                - Manual
                type: string
              arguments:
                description: "Any JSON of up to 500 levels, by name: what option(\"name\") returns."
                x-kubernetes-preserve-unknown-fields: true
                type: object
              argumentsFrom:
                description: "ConfigMaps and Secrets whose keys are string arguments. Later entries win, and arguments wins over all. They are watched."
                items:
                  properties:
                    kind:
                      description: ConfigMap or Secret.
                      enum:
                      - ConfigMap
                      - Secret
                      type: string
                    name:
                      description: "Its name, in this namespace."
                      maxLength: 253
                      minLength: 1
                      type: string
                    optional:
                      description: Whether it may be missing.
                      type: boolean
                  required:
                  - kind
                  - name
                  type: object
                type: array
              commonMetadata:
                description: Labels and annotations for every object.
                properties:
                  annotations:
                    additionalProperties:
                      type: string
                    description: Annotations. They win over the program's.
                    type: object
                  labels:
                    additionalProperties:
                      type: string
                    description: Labels. They win over the program's.
                    type: object
                type: object
              decryption:
                description: The keys with which file.read decrypts SOPS files.
                properties:
                  secretRef:
                    description: A Secret whose keys that end in .agekey are age identities.
                    properties:
                      name:
                        description: The Secret's name.
                        maxLength: 253
                        minLength: 1
                        type: string
                    required:
                    - name
                    type: object
                required:
                - secretRef
                type: object
              deletionPolicy:
                default: Delete
                description: What becomes of the objects when the KclSource is deleted.
                enum:
                - Delete
                - Orphan
                type: string
              dependsOn:
                description: KclSources that must be Ready before a revision of this one is applied.
                items:
                  properties:
                    name:
                      description: Its name.
                      maxLength: 253
                      minLength: 1
                      type: string
                    namespace:
                      description: "Its namespace. Default: this one."
                      maxLength: 63
                      minLength: 1
                      type: string
                  required:
                  - name
                  type: object
                type: array
              drift:
                default: Correct
                description: What to do when someone else changes an object.
                enum:
                - Correct
                - Ignore
                - Report
                type: string
              files:
                description: "Entry files, relative to path. Default: those of kcl.yaml, else [profile] entries of kcl.mod, else the folder's .k files."
                items:
                  type: string
                type: array
              healthChecks:
                description: "Health rules in CEL, which take the place of the built-in ones for their kinds."
                items:
                  properties:
                    apiVersion:
                      description: The objects' apiVersion. Only its group is compared.
                      type: string
                    current:
                      description: "CEL that is true when the object is healthy. It sees the object's top-level fields by name, and the whole as self."
                      maxLength: 4096
                      minLength: 1
                      type: string
                    failed:
                      description: CEL that is true when the object has failed.
                      maxLength: 4096
                      minLength: 1
                      type: string
                    kind:
                      description: The objects' kind.
                      type: string
                  required:
                  - apiVersion
                  - current
                  - kind
                  type: object
                type: array
              ignoreFields:
                description: "Fields that are set on creation, then left to others."
                items:
                  properties:
                    group:
                      description: "The objects' API group; empty for the core group. Default: any."
                      type: string
                    kind:
                      description: "The objects' kind. Default: any."
                      type: string
                    name:
                      description: "The objects' name. Default: any."
                      type: string
                    paths:
                      description: "JSON pointers, such as /spec/replicas."
                      items:
                        type: string
                      minItems: 1
                      type: array
                  required:
                  - paths
                  type: object
                type: array
              interval:
                default: 1m
                description: How often git and OCI are polled. Nothing else waits for it.
                maxLength: 64
                pattern: "^([0-9]{1,6}([.][0-9]{1,6})?(ms|s|m|h)){1,4}$"
                type: string
                x-kubernetes-validations:
                - message: must be at least 1s
                  rule: duration(self) >= duration('1s')
              kubeConfig:
                description: "The cluster that the objects go to. Default: the KclSource's own."
                properties:
                  secretRef:
                    description: A Secret of this namespace that holds a kubeconfig.
                    properties:
                      key:
                        description: "The entry. Default: value, else value.yaml."
                        maxLength: 253
                        minLength: 1
                        type: string
                      name:
                        description: The Secret's name.
                        maxLength: 253
                        minLength: 1
                        type: string
                    required:
                    - name
                    type: object
                required:
                - secretRef
                type: object
              lookups:
                description: "Objects of the cluster that are arguments. They are read as the service account, and watched."
                items:
                  properties:
                    apiVersion:
                      description: The objects' apiVersion.
                      maxLength: 317
                      pattern: "^([a-z0-9][-a-z0-9.]*/)?[a-z0-9]+$"
                      type: string
                    kind:
                      description: The objects' kind.
                      maxLength: 63
                      minLength: 1
                      type: string
                    name:
                      description: The name that the program gives to option.
                      maxLength: 128
                      minLength: 1
                      type: string
                    namespace:
                      description: "Their namespace, or * for all. Default: the KclSource's own."
                      maxLength: 63
                      pattern: "^([*]|[a-z0-9]([-a-z0-9]*[a-z0-9])?)$"
                      type: string
                    objectName:
                      description: "The name of one object. Without it, the argument is a list."
                      maxLength: 253
                      minLength: 1
                      type: string
                    optional:
                      description: Whether the object may be missing. The argument is then None.
                      type: boolean
                    paths:
                      description: "JSON pointers to the fields to keep, besides apiVersion, kind, name and namespace. Default: all."
                      items:
                        type: string
                      maxItems: 64
                      type: array
                    selector:
                      description: "A label selector for the list: matchLabels and matchExpressions, or text such as app=web. Default: all objects."
                      x-kubernetes-preserve-unknown-fields: true
                  required:
                  - apiVersion
                  - kind
                  - name
                  type: object
                  x-kubernetes-validations:
                  - message: objectName needs one namespace
                    rule: '!has(self.objectName) || !has(self.__namespace__) || self.__namespace__ != ''*'''
                maxItems: 32
                type: array
                x-kubernetes-validations:
                - message: each lookup needs a name of its own
                  rule: "self.all(a, self.exists_one(b, a.name == b.name))"
              maxPrune:
                anyOf:
                - type: integer
                - type: string
                default: 50%
                description: "The most deletions that go ahead without approval: a count, or a percentage of the inventory. A percentage never holds five deletions or fewer."
                x-kubernetes-int-or-string: true
                x-kubernetes-validations:
                - message: "must be a count up to 2147483647, or a percentage from 0% to 100%"
                  rule: "type(self) == int ? self >= 0 && self <= 2147483647 : self.matches('^([0-9]{1,9}|(100|[1-9]?[0-9])%)$')"
              module:
                description: "Instead of files: a module whose main lambda gives the result."
                pattern: "^[A-Za-z_][A-Za-z0-9_]*([.][A-Za-z_][A-Za-z0-9_]*)*$"
                type: string
              modulePaths:
                description: "Folders of the source, searched in order for imports that nothing else resolves."
                items:
                  type: string
                type: array
              mounts:
                description: "More trees, imported by name. A mount wins over a kcl.mod dependency of that name."
                items:
                  properties:
                    name:
                      description: "The name that programs import: KCL identifiers, joined by dots."
                      maxLength: 128
                      pattern: "^[A-Za-z_][A-Za-z0-9_]*([.][A-Za-z_][A-Za-z0-9_]*)*$"
                      type: string
                    path:
                      description: "The package's folder in that source. Default: its root."
                      maxLength: 1024
                      type: string
                      x-kubernetes-validations:
                      - message: must stay inside the source
                        rule: self != '..' && !self.startsWith('../')
                    source:
                      description: Where the files come from.
                      properties:
                        configMap:
                          description: "A ConfigMap of this namespace. Each key is a file, and a binaryData key that ends in .tar.gz or .tgz is unpacked. It is watched."
                          properties:
                            items:
                              description: "The keys to mount, and where. Default: every key, under its own name."
                              items:
                                properties:
                                  key:
                                    description: The key.
                                    minLength: 1
                                    type: string
                                  path:
                                    description: "The file's path, or for an archive the folder to unpack it in."
                                    minLength: 1
                                    type: string
                                required:
                                - key
                                - path
                                type: object
                              type: array
                            name:
                              description: The ConfigMap's name.
                              maxLength: 253
                              minLength: 1
                              type: string
                          required:
                          - name
                          type: object
                        flux:
                          description: The artifact of a Flux source of this namespace. It is watched.
                          properties:
                            kind:
                              description: "GitRepository, OCIRepository, Bucket or ExternalArtifact."
                              pattern: ^(GitRepository|OCIRepository|Bucket|ExternalArtifact)$
                              type: string
                            name:
                              description: "Its name, in this namespace."
                              maxLength: 253
                              minLength: 1
                              type: string
                          required:
                          - kind
                          - name
                          type: object
                        git:
                          description: A git repository.
                          properties:
                            recurseSubmodules:
                              description: Whether to fetch submodules too.
                              type: boolean
                            ref:
                              description: "What to check out. Default: the remote's HEAD."
                              properties:
                                branch:
                                  description: A branch.
                                  minLength: 1
                                  type: string
                                commit:
                                  description: A commit id.
                                  pattern: "^[0-9a-fA-F]{7,40}$"
                                  type: string
                                semver:
                                  description: "A range, such as 1.x. The highest tag in it is used."
                                  minLength: 1
                                  type: string
                                tag:
                                  description: A tag.
                                  minLength: 1
                                  type: string
                                tagPrefix:
                                  description: "With semver: only tags that start so, such as web/, are read, without the prefix."
                                  maxLength: 256
                                  minLength: 1
                                  type: string
                              type: object
                              x-kubernetes-validations:
                              - message: "set only one of branch, tag, semver and commit"
                                rule: "[has(self.branch), has(self.tag), has(self.semver), has(self.commit)].filter(x, x).size() <= 1"
                              - message: tagPrefix needs semver
                                rule: '!has(self.tagPrefix) || has(self.semver)'
                            secretRef:
                              description: "A Secret with username and password, bearerToken, the keys of a GitHub App, or identity and known_hosts; and ca.crt for a private CA."
                              properties:
                                name:
                                  description: The Secret's name.
                                  maxLength: 253
                                  minLength: 1
                                  type: string
                              required:
                              - name
                              type: object
                            url:
                              description: "An https, http, ssh or git URL."
                              maxLength: 2048
                              pattern: "^((https?|ssh|git)://|[A-Za-z0-9._-]+@[A-Za-z0-9.-]+:).+$"
                              type: string
                            verify:
                              description: Whose signature a revision needs.
                              properties:
                                secretRef:
                                  description: "A Secret of public keys: *.asc for OpenPGP, and *.sshpub."
                                  properties:
                                    name:
                                      description: The Secret's name.
                                      maxLength: 253
                                      minLength: 1
                                      type: string
                                  required:
                                  - name
                                  type: object
                              required:
                              - secretRef
                              type: object
                          required:
                          - url
                          type: object
                        helm:
                          description: "For a mount: a Helm chart, which helm.template takes by the mount's name."
                          properties:
                            chart:
                              description: The chart's name.
                              maxLength: 253
                              minLength: 1
                              type: string
                            insecure:
                              description: Whether to use plain HTTP for a registry.
                              type: boolean
                            secretRef:
                              description: "A Secret with username and password, or .dockerconfigjson; and ca.crt for a private CA."
                              properties:
                                name:
                                  description: The Secret's name.
                                  maxLength: 253
                                  minLength: 1
                                  type: string
                              required:
                              - name
                              type: object
                            url:
                              description: "A chart repository, or oci://host/path without the chart's name."
                              maxLength: 2048
                              pattern: ^(https?|oci)://.+$
                              type: string
                            version:
                              description: "A version, or a range such as 4.x. Default: the highest."
                              maxLength: 256
                              minLength: 1
                              type: string
                          required:
                          - chart
                          - url
                          type: object
                        inline:
                          description: "KCL text, mounted as main.k."
                          type: string
                        oci:
                          description: "An OCI artifact, as `kcl mod push` makes it."
                          properties:
                            insecure:
                              description: Whether to use plain HTTP.
                              type: boolean
                            ref:
                              description: "What to pull. Default: the tag latest."
                              properties:
                                digest:
                                  description: A manifest's digest.
                                  pattern: "^sha256:[0-9a-f]{64}$"
                                  type: string
                                semver:
                                  description: "A range, such as 1.x. The highest tag in it is used."
                                  minLength: 1
                                  type: string
                                tag:
                                  description: A tag.
                                  minLength: 1
                                  type: string
                              type: object
                              x-kubernetes-validations:
                              - message: "set only one of tag, semver and digest"
                                rule: "[has(self.tag), has(self.semver), has(self.digest)].filter(x, x).size() <= 1"
                            secretRef:
                              description: A Secret with .dockerconfigjson; and ca.crt for a private CA.
                              properties:
                                name:
                                  description: The Secret's name.
                                  maxLength: 253
                                  minLength: 1
                                  type: string
                              required:
                              - name
                              type: object
                            url:
                              description: "The repository, as oci://host/name."
                              maxLength: 2048
                              pattern: ^oci://.+$
                              type: string
                          required:
                          - url
                          type: object
                      type: object
                      x-kubernetes-validations:
                      - message: "set exactly one of inline, configMap, git, oci, flux and helm"
                        rule: "[has(self.inline), has(self.configMap), has(self.git), has(self.oci), has(self.flux), has(self.helm)].exists_one(x, x)"
                  required:
                  - name
                  - source
                  type: object
                maxItems: 32
                type: array
                x-kubernetes-validations:
                - message: each mount needs a name of its own
                  rule: "self.all(a, self.exists_one(b, a.name == b.name))"
              notify:
                description: Where to report what happens.
                items:
                  properties:
                    address:
                      description: The URL to report to.
                      maxLength: 2048
                      minLength: 1
                      type: string
                    events:
                      description: "What to report. Default: everything."
                      items:
                        enum:
                        - Drift
                        - Failure
                        - Held
                        - Recovery
                        - Rollback
                        type: string
                      maxItems: 5
                      type: array
                    secretRef:
                      description: A Secret that may have token and address.
                      properties:
                        name:
                          description: The Secret's name.
                          maxLength: 253
                          minLength: 1
                          type: string
                      required:
                      - name
                      type: object
                    type:
                      description: "GitHub, GitLab or Gitea for a commit status; Slack or Webhook for a message."
                      enum:
                      - GitHub
                      - GitLab
                      - Gitea
                      - Slack
                      - Webhook
                      type: string
                  required:
                  - type
                  type: object
                maxItems: 16
                type: array
              onFailure:
                default: Hold
                description: "What to do when a release fails in the middle or is not healthy in time. Rollback goes back to the last good release, and implies wait."
                enum:
                - Hold
                - Rollback
                type: string
              overrides:
                description: "Overrides, as kcl run -O."
                items:
                  type: string
                type: array
              path:
                description: "The program's folder in the source. Default: its root."
                maxLength: 1024
                type: string
                x-kubernetes-validations:
                - message: must stay inside the source
                  rule: self != '..' && !self.startsWith('../')
              prune:
                default: true
                description: Whether to delete what is no longer rendered.
                type: boolean
              releaseLimit:
                default: 3
                description: "How many earlier releases are kept. With 0, none is stored."
                maximum: 50.0
                minimum: 0.0
                type: integer
              selectors:
                description: "Path selectors, as kcl run -S."
                items:
                  type: string
                type: array
              serviceAccountName:
                description: "The service account of this namespace that applies the objects. With kubeConfig, it is impersonated in that cluster. Default: kiln-tenant, which Kiln binds to its default role in this namespace."
                maxLength: 253
                pattern: "^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$"
                type: string
              settings:
                description: "Settings files, as kcl run -Y."
                items:
                  type: string
                type: array
              source:
                description: Where the program comes from.
                properties:
                  configMap:
                    description: "A ConfigMap of this namespace. Each key is a file, and a binaryData key that ends in .tar.gz or .tgz is unpacked. It is watched."
                    properties:
                      items:
                        description: "The keys to mount, and where. Default: every key, under its own name."
                        items:
                          properties:
                            key:
                              description: The key.
                              minLength: 1
                              type: string
                            path:
                              description: "The file's path, or for an archive the folder to unpack it in."
                              minLength: 1
                              type: string
                          required:
                          - key
                          - path
                          type: object
                        type: array
                      name:
                        description: The ConfigMap's name.
                        maxLength: 253
                        minLength: 1
                        type: string
                    required:
                    - name
                    type: object
                  flux:
                    description: The artifact of a Flux source of this namespace. It is watched.
                    properties:
                      kind:
                        description: "GitRepository, OCIRepository, Bucket or ExternalArtifact."
                        pattern: ^(GitRepository|OCIRepository|Bucket|ExternalArtifact)$
                        type: string
                      name:
                        description: "Its name, in this namespace."
                        maxLength: 253
                        minLength: 1
                        type: string
                    required:
                    - kind
                    - name
                    type: object
                  git:
                    description: A git repository.
                    properties:
                      recurseSubmodules:
                        description: Whether to fetch submodules too.
                        type: boolean
                      ref:
                        description: "What to check out. Default: the remote's HEAD."
                        properties:
                          branch:
                            description: A branch.
                            minLength: 1
                            type: string
                          commit:
                            description: A commit id.
                            pattern: "^[0-9a-fA-F]{7,40}$"
                            type: string
                          semver:
                            description: "A range, such as 1.x. The highest tag in it is used."
                            minLength: 1
                            type: string
                          tag:
                            description: A tag.
                            minLength: 1
                            type: string
                          tagPrefix:
                            description: "With semver: only tags that start so, such as web/, are read, without the prefix."
                            maxLength: 256
                            minLength: 1
                            type: string
                        type: object
                        x-kubernetes-validations:
                        - message: "set only one of branch, tag, semver and commit"
                          rule: "[has(self.branch), has(self.tag), has(self.semver), has(self.commit)].filter(x, x).size() <= 1"
                        - message: tagPrefix needs semver
                          rule: '!has(self.tagPrefix) || has(self.semver)'
                      secretRef:
                        description: "A Secret with username and password, bearerToken, the keys of a GitHub App, or identity and known_hosts; and ca.crt for a private CA."
                        properties:
                          name:
                            description: The Secret's name.
                            maxLength: 253
                            minLength: 1
                            type: string
                        required:
                        - name
                        type: object
                      url:
                        description: "An https, http, ssh or git URL."
                        maxLength: 2048
                        pattern: "^((https?|ssh|git)://|[A-Za-z0-9._-]+@[A-Za-z0-9.-]+:).+$"
                        type: string
                      verify:
                        description: Whose signature a revision needs.
                        properties:
                          secretRef:
                            description: "A Secret of public keys: *.asc for OpenPGP, and *.sshpub."
                            properties:
                              name:
                                description: The Secret's name.
                                maxLength: 253
                                minLength: 1
                                type: string
                            required:
                            - name
                            type: object
                        required:
                        - secretRef
                        type: object
                    required:
                    - url
                    type: object
                  helm:
                    description: "For a mount: a Helm chart, which helm.template takes by the mount's name."
                    properties:
                      chart:
                        description: The chart's name.
                        maxLength: 253
                        minLength: 1
                        type: string
                      insecure:
                        description: Whether to use plain HTTP for a registry.
                        type: boolean
                      secretRef:
                        description: "A Secret with username and password, or .dockerconfigjson; and ca.crt for a private CA."
                        properties:
                          name:
                            description: The Secret's name.
                            maxLength: 253
                            minLength: 1
                            type: string
                        required:
                        - name
                        type: object
                      url:
                        description: "A chart repository, or oci://host/path without the chart's name."
                        maxLength: 2048
                        pattern: ^(https?|oci)://.+$
                        type: string
                      version:
                        description: "A version, or a range such as 4.x. Default: the highest."
                        maxLength: 256
                        minLength: 1
                        type: string
                    required:
                    - chart
                    - url
                    type: object
                  inline:
                    description: "KCL text, mounted as main.k."
                    type: string
                  oci:
                    description: "An OCI artifact, as `kcl mod push` makes it."
                    properties:
                      insecure:
                        description: Whether to use plain HTTP.
                        type: boolean
                      ref:
                        description: "What to pull. Default: the tag latest."
                        properties:
                          digest:
                            description: A manifest's digest.
                            pattern: "^sha256:[0-9a-f]{64}$"
                            type: string
                          semver:
                            description: "A range, such as 1.x. The highest tag in it is used."
                            minLength: 1
                            type: string
                          tag:
                            description: A tag.
                            minLength: 1
                            type: string
                        type: object
                        x-kubernetes-validations:
                        - message: "set only one of tag, semver and digest"
                          rule: "[has(self.tag), has(self.semver), has(self.digest)].filter(x, x).size() <= 1"
                      secretRef:
                        description: A Secret with .dockerconfigjson; and ca.crt for a private CA.
                        properties:
                          name:
                            description: The Secret's name.
                            maxLength: 253
                            minLength: 1
                            type: string
                        required:
                        - name
                        type: object
                      url:
                        description: "The repository, as oci://host/name."
                        maxLength: 2048
                        pattern: ^oci://.+$
                        type: string
                    required:
                    - url
                    type: object
                type: object
                x-kubernetes-validations:
                - message: "set exactly one of inline, configMap, git, oci, flux and helm"
                  rule: "[has(self.inline), has(self.configMap), has(self.git), has(self.oci), has(self.flux), has(self.helm)].exists_one(x, x)"
              suspend:
                default: false
                description: Whether to change nothing.
                type: boolean
              targetNamespace:
                description: "The namespace of namespaced objects that name none. Default: the KclSource's own."
                maxLength: 63
                pattern: "^[a-z0-9]([-a-z0-9]*[a-z0-9])?$"
                type: string
              timeout:
                default: 5m
                description: How long objects may take to become healthy.
                maxLength: 64
                pattern: "^([0-9]{1,6}([.][0-9]{1,6})?(ms|s|m|h)){1,4}$"
                type: string
              wait:
                default: false
                description: Whether Ready waits for the objects to be healthy.
                type: boolean
              windows:
                description: When new releases may begin. Deny wins. Drift is always corrected.
                items:
                  properties:
                    duration:
                      description: How long it lasts.
                      maxLength: 64
                      pattern: "^([0-9]{1,6}([.][0-9]{1,6})?(ms|s|m|h)){1,4}$"
                      type: string
                      x-kubernetes-validations:
                      - message: must be at least 1s
                        rule: duration(self) >= duration('1s')
                    kind:
                      description: Allow or Deny.
                      enum:
                      - Allow
                      - Deny
                      type: string
                    schedule:
                      description: "When the window opens, as five fields of cron."
                      maxLength: 256
                      pattern: "^ *[^ ]+( +[^ ]+){4} *$"
                      type: string
                    timeZone:
                      description: "The schedule's zone, such as Europe/Berlin. Default: UTC."
                      maxLength: 64
                      minLength: 1
                      type: string
                  required:
                  - duration
                  - kind
                  - schedule
                  type: object
                maxItems: 32
                type: array
            required:
            - source
            type: object
            x-kubernetes-validations:
            - message: set either module or files
              rule: '!has(self.module) || !has(self.files) || self.files.size() == 0'
            - message: a Helm chart is no program; name it in mounts
              rule: '!has(self.source.helm)'
          status:
            properties:
              approved:
                description: The deletions and adoptions that are approved and not yet done.
                properties:
                  digest:
                    description: A digest of the render's objects.
                    type: string
                  objects:
                    additionalProperties:
                      type: string
                    description: "The objects, encoded, by what is allowed for them."
                    type: object
                type: object
              claim:
                description: Tells other sources which revision the inventory speaks for.
                properties:
                  answers:
                    description: The questions of others that this source has fetched for.
                    items:
                      type: string
                    type: array
                  asked:
                    description: "The sources that are asked. Default: all."
                    items:
                      type: string
                    type: array
                  failed:
                    description: "A later revision that does not render, or `unavailable`."
                    type: string
                  generation:
                    description: The generation that was rendered.
                    type: integer
                  question:
                    description: Asks other sources of the repository to fetch now.
                    type: string
                  revision:
                    description: The revision of which the inventory has every object.
                    type: string
                  sourcesApplied:
                    description: "If KclSources are rendered, whether they are applied."
                    type: boolean
                  sourcesPending:
                    description: "Until they are applied, the clusters that the others are for."
                    items:
                      type: string
                    type: array
                type: object
              cluster:
                description: "With kubeConfig: the cluster that the inventory is about."
                properties:
                  access:
                    description: A digest of the address and the credentials.
                    type: string
                  home:
                    description: The UID of kube-system in the KclSource's own cluster.
                    type: string
                  id:
                    description: "The UID of its kube-system, if Kiln may read that."
                    type: string
                  server:
                    description: The address at which it was last reached.
                    type: string
                  witnesses:
                    additionalProperties:
                      type: string
                    description: "The UIDs of a few objects of the inventory, by which the cluster is known too."
                    type: object
                type: object
              conditions:
                description: "Ready, Reconciling and Stalled as kstatus defines them, and Drifted, Paused, Rendered and Suspended."
                items:
                  properties:
                    lastTransitionTime:
                      type: string
                    message:
                      type: string
                    observedGeneration:
                      type: integer
                    reason:
                      type: string
                    status:
                      type: string
                    type:
                      type: string
                  type: object
                type: array
              diagnostics:
                description: "The program's errors and warnings, and the API server's complaints about its objects."
                items:
                  properties:
                    column:
                      description: "The column, from 1."
                      type: integer
                    file:
                      description: "The file, relative to the source."
                      type: string
                    line:
                      description: "The line, from 1."
                      type: integer
                    message:
                      description: What is wrong.
                      type: string
                    severity:
                      description: Error or Warning.
                      type: string
                  type: object
                type: array
              history:
                description: "The last ten releases and failed revisions, and how each ended, newest first."
                items:
                  properties:
                    generation:
                      description: The generation of the KclSource.
                      type: integer
                    reason:
                      description: The reason of Ready that it ended with.
                      type: string
                    release:
                      description: "The release that it made, if any."
                      type: integer
                    revision:
                      description: The revision.
                      type: string
                    time:
                      description: When it reached that reason.
                      type: string
                  type: object
                type: array
              inventory:
                description: "The objects that Kiln owns, encoded. `kiln tree` lists them."
                type: string
              lastAppliedDigest:
                description: A digest of the objects of lastAppliedRevision.
                type: string
              lastAppliedRevision:
                description: The revision whose objects were last all applied.
                type: string
              lastApprovedDigest:
                description: "A digest of that plan's objects, until it is carried out."
                type: string
              lastApprovedPlan:
                description: The id of the last plan whose approval was used.
                type: string
              lastAttemptedRevision:
                description: The revision that Kiln last tried.
                type: string
              lastHandledReconcileAt:
                description: The value of kiln.dev/reconcile-at that Kiln last acted on.
                type: string
              lastReadyRevision:
                description: The last revision at which the source was Ready.
                type: string
              objectCount:
                description: How many objects Kiln owns for this source.
                type: integer
              observedGeneration:
                description: The generation that this status is about.
                type: integer
              paused:
                description: "The objects that are paused, encoded. `kiln tree` marks them."
                type: string
              plan:
                description: What waits for approval.
                properties:
                  changes:
                    description: "The first 200 changes, deletions first."
                    items:
                      properties:
                        action:
                          description: "Create, Update, Recreate, Delete or Release."
                          type: string
                        fields:
                          description: "The paths of the fields that change, without their values."
                          items:
                            type: string
                          type: array
                        object:
                          description: "The object, as Kind/namespace/name."
                          type: string
                      type: object
                    type: array
                  id:
                    description: What to put in the annotation kiln.dev/approved.
                    type: string
                  revision:
                    description: The revision that the plan applies.
                    type: string
                  summary:
                    description: "How many objects would be created, updated and deleted."
                    type: string
                type: object
              proofs:
                description: "While Ready, how each object was when it was last found as rendered, encoded."
                type: string
              recentRevisions:
                description: The last ten revisions of the repository that Kiln tried.
                items:
                  type: string
                type: array
              release:
                description: The number of the release that is in force.
                type: integer
              releases:
                description: Kiln's record of the releases. `kiln history` lists them.
                properties:
                  applied:
                    description: The release whose objects were last all applied.
                    type: integer
                  kept:
                    description: "The releases that are kept, newest first."
                    items:
                      properties:
                        byLookup:
                          description: Whether a lookup alone may be the cause of deletions that are not done yet.
                          type: boolean
                        copy:
                          description: "Its stored copy, if it has one."
                          properties:
                            digest:
                              description: "The SHA-256 of their content, which has the source's key in it."
                              type: string
                            parts:
                              description: How many Secrets there are.
                              type: integer
                          type: object
                        good:
                          description: "Whether it has been Ready, and was not rolled back."
                          type: boolean
                        number:
                          description: "Its number, from 1."
                          type: integer
                        render:
                          description: Digests of its render.
                          properties:
                            arguments:
                              description: A digest of the values that it got from the cluster.
                              type: string
                            causes:
                              description: "With lookups: what tells a change of theirs from a commit."
                              properties:
                                lookups:
                                  description: A digest of what the lookups gave.
                                  type: string
                                spec:
                                  description: A digest of the fields of the spec that choose the objects.
                                  type: string
                                trees:
                                  description: "A digest of the source, its mounts and its dependencies."
                                  type: string
                              type: object
                            files:
                              description: A digest of the files that the program read.
                              type: string
                            objects:
                              description: A digest of the objects.
                              type: string
                          type: object
                        revision:
                          description: The first revision that rendered it.
                          type: string
                        time:
                          description: When it began.
                          type: string
                      type: object
                    type: array
                  lastHandledRetryAt:
                    description: The value of kiln.dev/retry-at that Kiln last acted on.
                    type: string
                  rollback:
                    description: "The rollback, while one lasts."
                    properties:
                      cause:
                        description: The failure that started it. One that was asked for has none.
                        type: string
                      from:
                        description: The release that was in force.
                        type: integer
                      generation:
                        description: The generation at its start.
                        type: integer
                      rejected:
                        description: The programs that it keeps out.
                        items:
                          properties:
                            reads:
                              description: "What it read, encoded, if that is known."
                              type: string
                            render:
                              description: Digests of its render.
                              properties:
                                arguments:
                                  description: A digest of the values that it got from the cluster.
                                  type: string
                                causes:
                                  description: "With lookups: what tells a change of theirs from a commit."
                                  properties:
                                    lookups:
                                      description: A digest of what the lookups gave.
                                      type: string
                                    spec:
                                      description: A digest of the fields of the spec that choose the objects.
                                      type: string
                                    trees:
                                      description: "A digest of the source, its mounts and its dependencies."
                                      type: string
                                  type: object
                                files:
                                  description: A digest of the files that the program read.
                                  type: string
                                objects:
                                  description: A digest of the objects.
                                  type: string
                              type: object
                          type: object
                        type: array
                      spec:
                        description: A digest of the spec at its start.
                        type: string
                      to:
                        description: The release to go back to.
                        type: integer
                    type: object
                  runs:
                    description: How far the each-release objects of the newest release have come.
                    properties:
                      intendedAt:
                        description: When Kiln last set out to create one.
                        type: string
                      objects:
                        additionalProperties:
                          type: string
                        description: "The objects, encoded, by their state."
                        type: object
                      retries:
                        description: How often failed ones have been run again.
                        type: integer
                    type: object
                  wave:
                    description: "The wave that the release in force has reached, until all are applied."
                    type: integer
                type: object
              servedBy:
                description: The operator that wrote this status.
                properties:
                  lease:
                    description: "Its lease as namespace/name, if it holds one."
                    type: string
                  shard:
                    description: "Its shard, if it has one."
                    type: string
                type: object
              stamps:
                description: "Which manifest was last applied to each object, encoded."
                type: string
            type: object
            x-kubernetes-map-type: atomic
        required:
        - spec
        type: object
    served: true
    storage: true
    subresources:
      status: {}
