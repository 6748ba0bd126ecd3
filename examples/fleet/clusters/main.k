_waves = {canary = 0, production = 1}

items = [{
    apiVersion = "kiln.dev/v1alpha1"
    kind = "KclSource"
    metadata = {
        name = "app-${cluster.metadata.name}"
        annotations = {"kiln.dev/wave" = str(_waves[cluster.metadata.labels.stage])}
    }
    spec = {
        # The pin keeps a cluster at the old commit until its wave comes.
        source.git = {url = option("url"), ref.commit = option("kiln").commit}
        path = "app"
        arguments.stage = cluster.metadata.labels.stage
        kubeConfig.secretRef.name = cluster.metadata.name
        onFailure = "Rollback"
    }
} for cluster in option("clusters")]
