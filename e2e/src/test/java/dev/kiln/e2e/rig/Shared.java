package dev.kiln.e2e.rig;

import java.util.List;
import java.util.Map;

/** The cluster, registry and operator that most tests share. They end with the JVM. */
public final class Shared {
  public static final String WEBHOOK_SECRET = "webhook-secret";
  public static final ControlPlane CLUSTER = new ControlPlane("shared");
  public static final Registry REGISTRY = new Registry();
  public static final Operator OPERATOR =
      new Operator(
          CLUSTER,
          CLUSTER.url(),
          List.of(Shell.words(Operator.QUICK_START, Launcher.RECORD)),
          Map.of("KPM_REG", REGISTRY.host(), "KILN_WEBHOOK_SECRET", WEBHOOK_SECRET),
          "--log-format=json",
          "--lease-duration=2m");

  static {
    // One source makes the operator load most of the classes that it ever will.
    space().deploy(Programs.configMap("first", "a"));
    Launcher.archive();
  }

  private Shared() {}

  /** Returns a new namespace. */
  public static Space space() {
    return new Space(CLUSTER);
  }
}
