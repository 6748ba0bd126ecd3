package dev.kiln.operator.server;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.report.Faults;
import java.io.PrintWriter;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.ILoggerFactory;
import org.slf4j.IMarkerFactory;
import org.slf4j.MDC;
import org.slf4j.Marker;
import org.slf4j.event.Level;
import org.slf4j.helpers.BasicMDCAdapter;
import org.slf4j.helpers.BasicMarkerFactory;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.helpers.NOPLogger;
import org.slf4j.spi.MDCAdapter;
import org.slf4j.spi.SLF4JServiceProvider;

/**
 * The log: one line for each entry, which names its KclSource. It is silent until it is installed,
 * so that other commands print only their own words, and it still works while the JVM shuts down.
 */
public final class Logs implements SLF4JServiceProvider {
  /** The forms of a line. */
  public enum Format {
    TEXT,
    JSON
  }

  private record Sink(PrintWriter out, Format format) {}

  /** These warn only of the way in which Kiln uses them, or of what it says in its own words. */
  private static final Set<String> NOISY =
      Set.of(
          "Default ConfigurationService implementation",
          "io.fabric8.kubernetes.client.extended.leaderelection.LeaderElector",
          "io.fabric8.kubernetes.client.dsl.internal.VersionUsageUtils");

  /** Kiln says in its own words why an informer ends, and these would quote a whole KclSource. */
  private static final Set<String> MUTED =
      Set.of(
          "io.fabric8.kubernetes.client.informers.impl.cache.Reflector",
          "io.javaoperatorsdk.operator.processing.event.source.informer.InformerWrapper");

  /** The client logs a refusal as the whole of its Java object. */
  private static final Pattern STATUS =
      Pattern.compile("Status\\(apiVersion=.*?, code=(\\w+), .*, message=(.*?), metadata=.*\\)");

  private static volatile @Nullable Sink sink;

  private final MDCAdapter context = new BasicMDCAdapter();

  /** Starts writing. Libraries are heard from warnings up, as their details may hold objects. */
  public static void install(PrintWriter out, Format format) {
    sink = new Sink(out, format);
  }

  private static void write(Level level, String message) {
    Sink to = sink;
    if (to == null) {
      return;
    }
    String time = Instant.now().truncatedTo(ChronoUnit.MILLIS).toString();
    String name = level.name().toLowerCase(Locale.ROOT);
    String source = source();
    if (to.format() == Format.JSON) {
      ObjectNode line = Json.object().put("time", time).put("level", name);
      to.out()
          .println((source == null ? line : line.put("source", source)).put("message", message));
    } else {
      to.out()
          .println(
              time
                  + " "
                  + name
                  + " "
                  + (source == null ? "" : source + " ")
                  + message.replaceAll("\\R\\s*|\\p{Cntrl}", " "));
    }
    to.out().flush();
  }

  /** The SDK has keys of its own for the resource that a thread works on. */
  private static @Nullable String source() {
    String own = MDC.get(Faults.SOURCE);
    return own != null || MDC.get("resource.name") == null
        ? own
        : MDC.get("resource.namespace") + "/" + MDC.get("resource.name");
  }

  @Override
  public ILoggerFactory getLoggerFactory() {
    return name ->
        MUTED.contains(name)
            ? NOPLogger.NOP_LOGGER
            : new Channel(
                name.startsWith("dev.kiln")
                    ? Level.INFO
                    : NOISY.contains(name) ? Level.ERROR : Level.WARN);
  }

  @Override
  public IMarkerFactory getMarkerFactory() {
    return new BasicMarkerFactory();
  }

  @Override
  public MDCAdapter getMDCAdapter() {
    return context;
  }

  @Override
  public String getRequestedApiVersion() {
    return "2.0";
  }

  @Override
  public void initialize() {}

  private static final class Channel extends LegacyAbstractLogger {
    private static final long serialVersionUID = 1;

    private final Level least;

    Channel(Level least) {
      this.least = least;
      name = least.name();
    }

    @Override
    protected void handleNormalizedLoggingCall(
        Level level,
        Marker marker,
        String pattern,
        Object[] arguments,
        @Nullable Throwable thrown) {
      write(
          level,
          STATUS
                  .matcher(String.valueOf(MessageFormatter.basicArrayFormat(pattern, arguments)))
                  .replaceAll("$2 ($1)")
              + (thrown == null ? "" : ": " + thrown));
    }

    @Override
    protected String getFullyQualifiedCallerName() {
      return Channel.class.getName();
    }

    @Override
    public boolean isTraceEnabled() {
      return false;
    }

    @Override
    public boolean isDebugEnabled() {
      return false;
    }

    @Override
    public boolean isInfoEnabled() {
      return least == Level.INFO;
    }

    @Override
    public boolean isWarnEnabled() {
      return least != Level.ERROR;
    }

    @Override
    public boolean isErrorEnabled() {
      return true;
    }
  }
}
