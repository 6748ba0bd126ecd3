package dev.kiln.sources.git;

import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.net.Versions;
import java.util.List;
import java.util.Map;

/**
 * The branches and tags of a remote.
 *
 * @param commits the commit of each, by full name
 * @param tags the id of each annotated tag, by full name
 * @param head the full name of the ref that is the remote's default
 */
record RefListing(Map<String, String> commits, Map<String, String> tags, String head) {
  private static final String TAGS = "refs/tags/";

  /** What a ref takes in the heap, apart from the characters of its name. */
  private static final int REF_BYTES = 176;

  /** Returns about how many bytes this keeps alive. */
  int weight() {
    return commits.keySet().stream().mapToInt(name -> REF_BYTES + 2 * name.length()).sum()
        + REF_BYTES * tags.size();
  }

  boolean has(Target target) {
    return target.commit().equals(commits.get(target.ref()))
        && target.tag().equals(tags.getOrDefault(target.ref(), ""));
  }

  Target choose(Ref ref) {
    return switch (ref.kind()) {
      case DEFAULT -> target(head, "no default branch: it is empty, or a branch must be named");
      case BRANCH -> target("refs/heads/" + ref.value(), "no branch `" + ref.value() + "`");
      case TAG -> target(TAGS + ref.value(), "no tag `" + ref.value() + "`");
      case SEMVER -> highest(ref);
      case COMMIT, DIGEST -> throw SourceException.invalid("a git ref cannot be a digest");
    };
  }

  private Target highest(Ref range) {
    String start = TAGS + range.tagPrefix();
    List<String> versions =
        commits.keySet().stream()
            .filter(name -> name.startsWith(start))
            .map(name -> name.substring(start.length()))
            .toList();
    try {
      return choose(Ref.tag(range.tagPrefix() + Versions.highest(versions, range.value())));
    } catch (SourceException e) {
      throw range.tagPrefix().isEmpty()
          ? e
          : e.within("of the tags that start with `" + range.tagPrefix() + "`");
    }
  }

  private Target target(String name, String lack) {
    String commit = commits.get(name);
    if (commit == null) {
      throw SourceException.unavailable("the repository has " + lack);
    }
    return new Target(name, commit, tags.getOrDefault(name, ""));
  }
}
