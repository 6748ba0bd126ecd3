import kcl_plugin.helm

_objects = helm.template("chart", "cache", values = {maxMemory = option("memory", default = "64mb")})

# A chart's objects are values, so KCL can set what the chart has no value for.
items = [
    item | {spec.template.spec.automountServiceAccountToken = False} if item.kind == "Deployment" else item
    for item in _objects
]
