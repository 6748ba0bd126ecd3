package dev.kiln.crds;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Kiln's record of a source's releases. Each digest in it is made with the source's own key. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record ReleaseLog(
    @JsonPropertyDescription("The releases that are kept, newest first.") List<Release> kept,
    @JsonPropertyDescription("The release whose objects were last all applied.")
        @Nullable Integer applied,
    @JsonPropertyDescription(
            "The wave that the release in force has reached, until all are applied.")
        @Nullable Integer wave,
    @JsonPropertyDescription("How far the each-release objects of the newest release have come.")
        @Nullable Runs runs,
    @JsonPropertyDescription("The value of kiln.dev/retry-at that Kiln last acted on.")
        @Nullable String lastHandledRetryAt,
    @JsonPropertyDescription("The rollback, while one lasts.") @Nullable Rollback rollback) {

  /** The record of a source that has had no release. */
  public static final ReleaseLog EMPTY = new ReleaseLog(List.of(), null, null, null, null, null);

  /** Makes an absent list empty. */
  public ReleaseLog {
    kept = Absent.list(kept);
  }

  /** One distinct render that Kiln began to apply. */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  public record Release(
      @JsonPropertyDescription("Its number, from 1.") int number,
      @JsonPropertyDescription("The first revision that rendered it.") String revision,
      @JsonPropertyDescription("When it began.") String time,
      @JsonPropertyDescription("Digests of its render.") Fingerprint render,
      @JsonPropertyDescription("Whether it has been Ready, and was not rolled back.") boolean good,
      @JsonPropertyDescription("Its stored copy, if it has one.") @Nullable Copy copy,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT)
          @JsonPropertyDescription(
              "Whether a lookup alone may be the cause of deletions that are not done yet.")
          boolean byLookup) {
    public Release {
      revision = Absent.or(revision, "");
      time = Absent.or(time, "");
      render = Absent.or(render, Fingerprint.NONE);
    }

    public Release with(Fingerprint other) {
      return new Release(number, revision, time, other, good, copy, byLookup);
    }

    public Release withGood(boolean other) {
      return new Release(number, revision, time, render, other, copy, byLookup && !other);
    }

    public Release withCopy(@Nullable Copy other) {
      return new Release(number, revision, time, render, good, other, byLookup);
    }
  }

  /** What tells renders apart. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record Fingerprint(
      @JsonPropertyDescription("A digest of the objects.") String objects,
      @JsonPropertyDescription("A digest of the files that the program read.") String files,
      @JsonPropertyDescription("A digest of the values that it got from the cluster.")
          String arguments,
      @JsonPropertyDescription("With lookups: what tells a change of theirs from a commit.")
          @Nullable Causes causes) {
    /** That of a render of which nothing is known. */
    public static final Fingerprint NONE = new Fingerprint("", "", "", null);

    public Fingerprint {
      objects = Absent.or(objects, "");
      files = Absent.or(files, "");
      arguments = Absent.or(arguments, "");
    }
  }

  /** Digests of what can change the render of a source with lookups. */
  public record Causes(
      @JsonPropertyDescription("A digest of what the lookups gave.") String lookups,
      @JsonPropertyDescription("A digest of the source, its mounts and its dependencies.")
          String trees,
      @JsonPropertyDescription("A digest of the fields of the spec that choose the objects.")
          String spec) {
    public Causes {
      lookups = Absent.or(lookups, "");
      trees = Absent.or(trees, "");
      spec = Absent.or(spec, "");
    }
  }

  /** A release's Secrets. */
  public record Copy(
      @JsonPropertyDescription("The SHA-256 of their content, which has the source's key in it.")
          String digest,
      @JsonPropertyDescription("How many Secrets there are.") int parts) {
    public Copy {
      digest = Absent.or(digest, "");
    }
  }

  /** The objects that are made once for each release. */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  public record Runs(
      @JsonPropertyDescription("The objects, encoded, by their state.") Map<String, String> objects,
      @JsonPropertyDescription("How often failed ones have been run again.") int retries,
      @JsonPropertyDescription("When Kiln last set out to create one.")
          @Nullable String intendedAt) {
    public Runs {
      objects = Absent.map(objects);
    }
  }

  /** A return to an earlier release. */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  public record Rollback(
      @JsonPropertyDescription("The release that was in force.") int from,
      @JsonPropertyDescription("The release to go back to.") int to,
      @JsonPropertyDescription("The failure that started it. One that was asked for has none.")
          @Nullable String cause,
      @JsonPropertyDescription("The generation at its start.") long generation,
      @JsonPropertyDescription("A digest of the spec at its start.") String spec,
      @JsonPropertyDescription("The programs that it keeps out.") List<Rejected> rejected) {
    public Rollback {
      spec = Absent.or(spec, "");
      rejected = Absent.list(rejected);
    }

    /** Tells whether {@code onFailure} started it, and not an annotation. */
    public boolean automatic() {
      return cause != null;
    }
  }

  /** A program that a rollback keeps out. */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  public record Rejected(
      @JsonPropertyDescription("Digests of its render.") Fingerprint render,
      @JsonPropertyDescription("What it read, encoded, if that is known.") @Nullable String reads) {
    public Rejected {
      render = Absent.or(render, Fingerprint.NONE);
    }
  }
}
