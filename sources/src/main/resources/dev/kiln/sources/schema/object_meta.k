# Written by Kiln, to stand in until a cluster's own schemas are imported. Do not edit.
schema ObjectMeta:
    annotations?: {str:str}
    creationTimestamp?: str
    deletionGracePeriodSeconds?: int
    deletionTimestamp?: str
    finalizers?: [str]
    generateName?: str
    generation?: int
    labels?: {str:str}
    managedFields?: [any]
    name?: str
    namespace?: str
    ownerReferences?: [any]
    resourceVersion?: str
    selfLink?: str
    uid?: str
