package dev.kiln.e2e.sim;

import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.prepare.RenderResult;
import dev.kiln.operator.render.Inputs;
import dev.kiln.operator.render.Reads;
import dev.kiln.operator.render.Render;
import dev.kiln.sources.fetch.Digests;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A git repository whose folders are already rendered. A folder that a commit lacks does not
 * render.
 */
final class Repository {
  static final String URL = "https://git.invalid/all.git";

  private final List<Map<String, List<Manifest>>> commits = new ArrayList<>();

  void commit(Map<String, List<Manifest>> folders) {
    commits.add(Map.copyOf(folders));
  }

  String head() {
    return "main@sha1:" + (commits.size() - 1);
  }

  Map<String, List<Manifest>> at(String revision) {
    return commits.get(number(revision));
  }

  /** Returns a commit and all later ones. */
  List<Map<String, List<Manifest>>> since(String revision) {
    return commits.subList(number(revision), commits.size());
  }

  private static int number(String revision) {
    return Integer.parseInt(revision.substring(revision.indexOf(':') + 1));
  }

  RenderResult render(String revision, String folder, Instant asOf) {
    List<Manifest> manifests = at(revision).get(folder);
    if (manifests == null) {
      return new RenderResult(
          revision, null, Failure.permanent(Reason.COMPILE_ERROR, "broken"), Redactor.NONE, asOf);
    }
    String digest =
        Digests.key(manifests.stream().map(Manifest::digest).sorted().toArray(String[]::new));
    return new RenderResult(
        revision,
        new Render(revision, manifests, List.of(), digest, Redactor.NONE, null)
            .with(Inputs.of(Reads.of(Map.of(folder, digest), ""))),
        null,
        Redactor.NONE,
        asOf);
  }
}
