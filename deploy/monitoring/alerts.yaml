# Prometheus rules. For the Prometheus operator, put `groups` under the spec of a PrometheusRule.
groups:
  - name: kiln
    rules:
      - alert: KilnNoLeader
        # Each shard has a Service, and so a job, of its own.
        expr: max by (job) (kiln_leader) == 0 or absent(kiln_leader)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: A Kiln operator has no leader, so its sources are not reconciled.
      - alert: KilnSourceNotReady
        expr: max by (namespace, name) (kiln_source_ready{reason!="AwaitingApproval"}) == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The KclSource {{ $labels.namespace }}/{{ $labels.name }} is not Ready."
      - alert: KilnPruneHeld
        expr: sum(kiln_prunes_held) > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: Deletions wait for approval. `kiln get -A` shows where.
      - alert: KilnDriftNotCorrected
        expr: sum(kiln_sources_drifted) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: Objects differ from their programs. The Drifted condition says which.
      - alert: KilnWatchNotCurrent
        expr: sum by (job, state) (kiln_watches{state!="current"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Watches are {{ $labels.state }}, so changes are not being seen. The Drifted conditions and the operator's log say why."
      - alert: KilnHeapNearlyFull
        expr: min_over_time(kiln_heap_used_bytes[15m]) / kiln_heap_max_bytes > 0.8
        labels: {severity: warning}
        annotations:
          summary: The operator needs a higher memory limit, or another shard.
