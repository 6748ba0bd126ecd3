package dev.kiln.cli.command;

/**
 * A logging configuration with no handler. A command says itself what went wrong, and its
 * libraries' logs would bury that. The JDK loads it by name, and only if something logs.
 */
public final class QuietLogs {
  public QuietLogs() {}

  public static void install() {
    if (System.getProperty("java.util.logging.config.file") == null) {
      System.setProperty("java.util.logging.config.class", QuietLogs.class.getName());
    }
  }
}
