package dev.kiln.operator.plan;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.sources.fetch.Digests;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Changes that wait for a person.
 *
 * @param consents what an approval allows for the objects that are deleted, released or adopted
 * @param allWrites whether an approval also covers every creation and update of the render
 */
record Proposal(List<Change> changes, Set<Approval.Consent> consents, boolean allWrites) {
  private static final int MAX_CHANGES = 200;
  private static final int MAX_FIELDS = 10;

  /** Returns the approval with this proposal's, if the source's annotation names its plan. */
  Optional<Approval> approved(Desired desired, Approval before, Policy policy) {
    String id = id(desired, before, policy);
    List<Change> named =
        changes.stream()
            .filter(change -> change.target() == null || !change.reason().isEmpty())
            .toList();
    return id.equals(policy.approvedPlan())
        ? Optional.of(before.granting(id, desired, allWrites, consents, named))
        : Optional.empty();
  }

  private String id(Desired desired, Approval before, Policy policy) {
    String plain = id(desired.plainDigest(), before, policy);
    return plain.equals(desired.seal().formerPlan()) ? plain : id(desired.digest(), before, policy);
  }

  /**
   * The id covers the objects, the deletions, what else would be lost and the last approval that
   * was used, so no approval is good twice. Approvals are stored with it, so it must stay the same
   * from release to release.
   */
  private String id(String digest, Approval before, Policy policy) {
    List<String> parts =
        new ArrayList<>(List.of(policy.uid(), digest, String.valueOf(before.lastPlan())));
    for (Change change : changes) {
      boolean asked = change.action() != Action.RELEASE && !change.reason().isEmpty();
      if (change.action() == Action.DELETE || asked) {
        parts.add(change.id().group() + "/" + change.id());
      }
      if (asked) {
        parts.add(change.reason());
        parts.addAll(change.difference().lost());
      }
    }
    consents.stream()
        .filter(consent -> consent != Approval.Consent.CHANGE)
        .sorted()
        .forEach(consent -> parts.add(consent.name()));
    return Digests.key(parts.toArray(String[]::new)).substring(0, 16);
  }

  /** Returns the outcome that shows the plan. Its message gains the way to approve. */
  Outcome hold(Failure why, String toGoAhead, Desired desired, Approval before, Policy policy) {
    String id = id(desired, before, policy);
    List<KclSourceStatus.Change> listed =
        changes.stream()
            .sorted(Comparator.comparingInt(Proposal::rank))
            .limit(MAX_CHANGES)
            .map(change ->
                new KclSourceStatus.Change(
                    change.action().text(),
                    change.id().toString(),
                    fields(change.difference().fields())))
            .toList();
    String message =
        "%s %s, run `kiln approve` or set the annotation %s=%s."
            .formatted(why.message(), toGoAhead, Names.APPROVED, id);
    return new Outcome.Held(
        new Failure(why.reason(), message, why.diagnostics(), why.permanent()),
        new KclSourceStatus.Plan(id, desired.revision(), summary(), listed));
  }

  private static List<String> fields(List<String> all) {
    return Stream.concat(
            all.stream().limit(MAX_FIELDS),
            all.size() > MAX_FIELDS
                ? Stream.of("and more, which `kiln diff` shows")
                : Stream.empty())
        .toList();
  }

  /** What can lose something comes first, since a long list is cut. */
  private static int rank(Change change) {
    return change.action() == Action.DELETE
        ? 0
        : change.target() == null ? 1 : change.reason().isEmpty() ? 3 : 2;
  }

  String summary() {
    return changes.stream()
        .collect(
            Collectors.groupingBy(
                change -> change.action().text(), TreeMap::new, Collectors.counting()))
        .entrySet()
        .stream()
        .map(count -> count.getValue() + " to " + count.getKey().toLowerCase(Locale.ROOT))
        .collect(Collectors.joining(", "));
  }
}
