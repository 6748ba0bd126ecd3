package dev.kiln.e2e.rig;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The system's Chromium, without a window: {@code $CHROMIUM}, or else {@code chromium} on the path.
 */
public final class Chromium implements AutoCloseable {
  private static final List<String> OFFLINE =
      List.of(
          "--disable-gpu",
          "--disable-quic",
          "--no-first-run",
          "--disable-background-networking",
          "--disable-component-update",
          "--disable-sync");

  private final Playwright playwright =
      Playwright.create(
          new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
  private final Browser browser =
      playwright
          .chromium()
          .launch(new BrowserType.LaunchOptions().setExecutablePath(executable()).setArgs(OFFLINE));

  private static Path executable() {
    return Stream.concat(
            Stream.ofNullable(System.getenv("CHROMIUM")).map(Path::of),
            Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> Path.of(folder, "chromium")))
        .filter(Files::isExecutable)
        .findFirst()
        .orElseThrow(() ->
            new AssertionError(
                "chromium is not on PATH; install it, or set CHROMIUM to its program"));
  }

  /** Opens a tab that shares no cookie with any other. */
  public Page tab(boolean scripts) {
    Page tab = browser.newPage(new Browser.NewPageOptions().setJavaScriptEnabled(scripts));
    tab.setDefaultTimeout((double) Await.LIMIT.toMillis());
    return tab;
  }

  @Override
  public void close() {
    playwright.close();
  }
}
