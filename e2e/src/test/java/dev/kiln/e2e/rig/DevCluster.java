package dev.kiln.e2e.rig;

import dev.kiln.sources.store.Scratch;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * The cluster of {@code make dev}, shared by the tests that use Kiln from the command line. It
 * starts on first use, and stops after the last test.
 */
public final class DevCluster implements AutoCloseable {
  private static final Shell SHELL = new Shell(Checkout.ROOT);

  private final Path folder = Io.get(() -> Files.createTempDirectory("kiln-dev"));
  private final Path programs = Path.of(SHELL.run("hack/tool", "control-plane").ok().strip());
  private final AtomicInteger tenants = new AtomicInteger();

  private DevCluster() {
    try {
      script("up");
      script("install");
    } catch (AssertionError e) {
      close();
      throw e;
    }
  }

  String kubeconfig() {
    return folder.resolve("kubeconfig").toString();
  }

  String kubectl() {
    return programs.resolve("kubectl").toString();
  }

  Shell shell(Path directory) {
    return new Shell(directory)
        .with("KUBECONFIG", kubeconfig())
        .with("KUBECACHEDIR", folder.resolve("kubectl"))
        .withPrograms(programs);
  }

  private Tenant tenant() {
    String name = "tenant-" + tenants.incrementAndGet();
    return new Tenant(this, name, Io.get(() -> Files.createDirectory(folder.resolve(name))));
  }

  private void script(String verb) {
    SHELL.run("hack/cluster", verb, folder.toString()).ok();
  }

  @Override
  public void close() {
    script("down");
    new Scratch(folder).close();
  }

  /** Gives each parameter of the type {@link Tenant} a new one. */
  public static final class Tenants implements ParameterResolver {
    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
      return parameter.getParameter().getType() == Tenant.class;
    }

    @Override
    public Tenant resolveParameter(ParameterContext parameter, ExtensionContext context) {
      return context
          .getRoot()
          .getStore(ExtensionContext.Namespace.GLOBAL)
          .computeIfAbsent(DevCluster.class, _ -> new DevCluster(), DevCluster.class)
          .tenant();
    }
  }
}
