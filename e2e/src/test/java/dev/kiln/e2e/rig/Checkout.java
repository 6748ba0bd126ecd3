package dev.kiln.e2e.rig;

import java.nio.file.Files;
import java.nio.file.Path;

/** The checkout that is under test, and what was built in it. */
public final class Checkout {
  public static final Path ROOT =
      Path.of(System.getProperty("kiln.root", "..")).toAbsolutePath().normalize();
  public static final String JAR = path("cli/target/kiln.jar");

  private Checkout() {}

  /** Returns the absolute path of a file, for a command line. */
  public static String path(String file) {
    return ROOT.resolve(file).toString();
  }

  public static String read(String file) {
    return Io.get(() -> Files.readString(ROOT.resolve(file)));
  }
}
