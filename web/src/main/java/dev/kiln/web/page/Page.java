package dev.kiln.web.page;

/** What one template shows. */
public sealed interface Page
    permits OverviewPage, SourcePage, ObjectPage, ReleasesPage, ActionPage, ProblemPage {
  /** When a browser reads a page again by itself. */
  enum Follow {
    /** With each change in the cluster, if scripts run. */
    LIVE,
    /** Until a part that is still loading has come, with or without scripts. */
    LOADING,
    NEVER
  }

  String template();

  String title();

  Follow follow();

  default int status() {
    return 200;
  }

  /** Returns word of what the user has just done, or the empty string. */
  default String notice() {
    return "";
  }
}
