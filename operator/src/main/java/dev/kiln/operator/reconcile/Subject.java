package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.cluster.Account;
import dev.kiln.operator.observe.Observer;

/** The source of one pass, and where the pass keeps what it learns. */
record Subject(
    KclSource source,
    Directory directory,
    Account account,
    Observer.Depth depth,
    Memory memory,
    Recorder recorder,
    Wakeups wakeups) {}
