_labels = {app = "web"}

items = [{
    apiVersion = "apps/v1"
    kind = "Deployment"
    metadata.name = "web"
    spec = {
        replicas = 3 if option("stage") == "production" else 1
        selector.matchLabels = _labels
        template = {
            metadata.labels = _labels
            spec.containers = [{name = "web", image = "nginx:1.27"}]
        }
    }
}]
