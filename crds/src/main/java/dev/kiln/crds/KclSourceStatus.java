package dev.kiln.crds;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What Kiln last did with a KclSource. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
@JsonIgnoreProperties(ignoreUnknown = true)
public record KclSourceStatus(
    @JsonPropertyDescription(
            "Ready, Reconciling and Stalled as kstatus defines them, and Drifted, Paused, Rendered and Suspended.")
        List<Condition> conditions,
    @JsonPropertyDescription("The generation that this status is about.")
        @Nullable Long observedGeneration,
    @JsonPropertyDescription("The revision that Kiln last tried.")
        @Nullable String lastAttemptedRevision,
    @JsonPropertyDescription("The revision whose objects were last all applied.")
        @Nullable String lastAppliedRevision,
    @JsonPropertyDescription("A digest of the objects of lastAppliedRevision.")
        @Nullable String lastAppliedDigest,
    @JsonPropertyDescription("The id of the last plan whose approval was used.")
        @Nullable String lastApprovedPlan,
    @JsonPropertyDescription("A digest of that plan's objects, until it is carried out.")
        @Nullable String lastApprovedDigest,
    @JsonPropertyDescription("The value of kiln.dev/reconcile-at that Kiln last acted on.")
        @Nullable String lastHandledReconcileAt,
    @JsonPropertyDescription(
            "The program's errors and warnings, and the API server's complaints about its objects.")
        List<Diagnostic> diagnostics,
    @JsonPropertyDescription("How many objects Kiln owns for this source.")
        @Nullable Integer objectCount,
    @JsonPropertyDescription("The objects that Kiln owns, encoded. `kiln tree` lists them.")
        @Nullable String inventory,
    @JsonPropertyDescription("What waits for approval.") @Nullable Plan plan,
    @JsonPropertyDescription(
            "The last ten releases and failed revisions, and how each ended, newest first.")
        List<HistoryEntry> history,
    @JsonPropertyDescription("The operator that wrote this status.") @Nullable ServedBy servedBy,
    @JsonPropertyDescription("Which manifest was last applied to each object, encoded.")
        @Nullable String stamps,
    @JsonPropertyDescription("The objects that are paused, encoded. `kiln tree` marks them.")
        @Nullable String paused,
    @JsonPropertyDescription("The deletions and adoptions that are approved and not yet done.")
        @Nullable Approved approved,
    @JsonPropertyDescription("Tells other sources which revision the inventory speaks for.")
        @Nullable Claim claim,
    @JsonPropertyDescription("The number of the release that is in force.")
        @Nullable Integer release,
    @JsonPropertyDescription("Kiln's record of the releases. `kiln history` lists them.")
        @Nullable ReleaseLog releases,
    @JsonPropertyDescription("The last ten revisions of the repository that Kiln tried.")
        List<String> recentRevisions,
    @JsonPropertyDescription("The last revision at which the source was Ready.")
        @Nullable String lastReadyRevision,
    @JsonPropertyDescription("With kubeConfig: the cluster that the inventory is about.")
        @Nullable RemoteCluster cluster,
    @JsonPropertyDescription(
            "While Ready, how each object was when it was last found as rendered, encoded.")
        @Nullable String proofs) {

  /** The status of a resource that Kiln has not seen. */
  public static final KclSourceStatus EMPTY =
      new KclSourceStatus(
          List.of(), null, null, null, null, null, null, null, List.of(), null, null, null,
          List.of(), null, null, null, null, null, null, null, List.of(), null, null, null);

  /** Makes absent lists empty, and leaves out conditions that are not whole. */
  public KclSourceStatus {
    conditions = Absent.list(conditions).stream().filter(KclSourceStatus::isWhole).toList();
    diagnostics = Absent.list(diagnostics);
    history = Absent.list(history);
    recentRevisions = Absent.list(recentRevisions);
  }

  private static boolean isWhole(Condition condition) {
    return condition.getType() != null
        && condition.getStatus() != null
        && condition.getReason() != null
        && condition.getMessage() != null;
  }

  /** Returns the same status about another cluster, which is null for the KclSource's own. */
  public KclSourceStatus about(@Nullable RemoteCluster other) {
    return new KclSourceStatus(
        conditions,
        observedGeneration,
        lastAttemptedRevision,
        lastAppliedRevision,
        lastAppliedDigest,
        lastApprovedPlan,
        lastApprovedDigest,
        lastHandledReconcileAt,
        diagnostics,
        objectCount,
        inventory,
        plan,
        history,
        servedBy,
        stamps,
        paused,
        approved,
        claim,
        release,
        releases,
        recentRevisions,
        lastReadyRevision,
        other,
        proofs);
  }

  /** Returns the record of the releases, which is empty until there is one. */
  public ReleaseLog releaseLog() {
    return Absent.or(releases, ReleaseLog.EMPTY);
  }

  /** Returns a condition by its type, such as {@code Ready}. */
  public Optional<Condition> condition(String type) {
    return conditions.stream().filter(condition -> type.equals(condition.getType())).findFirst();
  }

  /** What approvals cover besides a render's writes. */
  public record Approved(
      @JsonPropertyDescription("A digest of the render's objects.") String digest,
      @JsonPropertyDescription("The objects, encoded, by what is allowed for them.")
          Map<String, String> objects) {
    public Approved {
      digest = Absent.or(digest, "");
      objects = Absent.map(objects);
    }
  }

  /** What a source tells those to which it may lose objects, or from which it may gain them. */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  public record Claim(
      @JsonPropertyDescription("The generation that was rendered.") long generation,
      @JsonPropertyDescription("The revision of which the inventory has every object.")
          @Nullable String revision,
      @JsonPropertyDescription("A later revision that does not render, or `unavailable`.")
          @Nullable String failed,
      @JsonPropertyDescription("If KclSources are rendered, whether they are applied.")
          @Nullable Boolean sourcesApplied,
      @JsonPropertyDescription("Until they are applied, the clusters that the others are for.")
          List<String> sourcesPending,
      @JsonPropertyDescription("Asks other sources of the repository to fetch now.")
          @Nullable String question,
      @JsonPropertyDescription("The sources that are asked. Default: all.") List<String> asked,
      @JsonPropertyDescription("The questions of others that this source has fetched for.")
          List<String> answers) {
    public Claim {
      sourcesPending = Absent.list(sourcesPending);
      asked = Absent.list(asked);
      answers = Absent.list(answers);
    }
  }

  /** An operator. */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  public record ServedBy(
      @JsonPropertyDescription("Its shard, if it has one.") String shard,
      @JsonPropertyDescription("Its lease as namespace/name, if it holds one.") String lease) {
    public ServedBy {
      shard = Absent.or(shard, "");
      lease = Absent.or(lease, "");
    }
  }

  /** An error or a warning. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record Diagnostic(
      @JsonPropertyDescription("Error or Warning.") String severity,
      @JsonPropertyDescription("What is wrong.") String message,
      @JsonPropertyDescription("The file, relative to the source.") @Nullable String file,
      @JsonPropertyDescription("The line, from 1.") @Nullable Integer line,
      @JsonPropertyDescription("The column, from 1.") @Nullable Integer column) {
    public Diagnostic {
      severity = Absent.or(severity, "");
      message = Absent.or(message, "");
    }
  }

  /** Changes that wait for approval. */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  public record Plan(
      @JsonPropertyDescription("What to put in the annotation kiln.dev/approved.") String id,
      @JsonPropertyDescription("The revision that the plan applies.") String revision,
      @JsonPropertyDescription("How many objects would be created, updated and deleted.")
          String summary,
      @JsonPropertyDescription("The first 200 changes, deletions first.") List<Change> changes) {
    public Plan {
      id = Absent.or(id, "");
      revision = Absent.or(revision, "");
      summary = Absent.or(summary, "");
      changes = Absent.list(changes);
    }
  }

  /** A change to one object. */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  public record Change(
      @JsonPropertyDescription("Create, Update, Recreate, Delete or Release.") String action,
      @JsonPropertyDescription("The object, as Kind/namespace/name.") String object,
      @JsonPropertyDescription("The paths of the fields that change, without their values.")
          List<String> fields) {
    public Change {
      action = Absent.or(action, "");
      object = Absent.or(object, "");
      fields = Absent.list(fields);
    }
  }

  /** How one revision ended. */
  public record HistoryEntry(
      @JsonPropertyDescription("The revision.") String revision,
      @JsonPropertyDescription("The generation of the KclSource.") long generation,
      @JsonPropertyDescription("The reason of Ready that it ended with.") String reason,
      @JsonPropertyDescription("When it reached that reason.") String time,
      @JsonInclude(JsonInclude.Include.NON_NULL)
          @JsonPropertyDescription("The release that it made, if any.")
          @Nullable Integer release) {
    public HistoryEntry {
      revision = Absent.or(revision, "");
      reason = Absent.or(reason, "");
      time = Absent.or(time, "");
    }
  }
}
