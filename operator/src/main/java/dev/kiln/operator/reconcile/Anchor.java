package dev.kiln.operator.reconcile;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Seal;
import dev.kiln.operator.render.Render;
import java.math.BigInteger;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The Secret that a KclSource owns. It holds the source's {@link Seal}, and records {@code
 * --cascade=orphan}: that takes its owner reference off, and no other deletion does.
 */
final class Anchor {

  private final ApiServer operator;
  private final ListedAnchors listed;
  private final Random random;
  private final Shelf shelf;
  private Seal seal = Seal.NONE;
  private volatile boolean confirmed;
  private @Nullable String refusal;

  Anchor(ApiServer operator, ListedAnchors listed, Random random, Shelf shelf) {
    this.listed = listed;
    this.shelf = shelf;
    this.random = random;
    this.operator = operator;
  }

  private static String path(KclSource source) {
    return Resource.SECRETS.path(source.getMetadata().getNamespace(), Seal.secretName(source));
  }

  /** Reads or makes the Secret, unless that has been done. */
  void ensure(KclSource source) {
    if (confirmed) {
      return;
    }
    try {
      // A source with no status is unlikely to have one, which saves a request.
      seal =
          source.statusOrEmpty().conditions().isEmpty()
              ? Seal.of(createOrRead(source))
              : (seal.key().isEmpty() ? listed.take(source) : Optional.<Seal>empty())
                  .orElseGet(() ->
                      Seal.of(operator.get(path(source)).orElseGet(() -> createOrRead(source))));
      refusal = seal.key().isEmpty() ? "a Secret of another type has its name" : null;
      confirmed = refusal == null;
    } catch (ApiException e) {
      if (e.is(Refusal.Temporary.class) || e.is(Refusal.Conflict.class)) {
        throw e;
      }
      refusal = e.getMessage();
    }
  }

  private ObjectNode createOrRead(KclSource source) {
    KclSourceStatus.Plan waiting = source.statusOrEmpty().plan();
    Seal wanted =
        seal.key().isEmpty()
            ? new Seal(
                shelf.formerKey(source).orElseGet(() -> new BigInteger(256, random).toString(16)),
                waiting == null ? "" : waiting.id())
            : seal;
    try {
      return operator.create(
          Resource.SECRETS.collection(source.getMetadata().getNamespace()),
          wanted.secret(source),
          false);
    } catch (ApiException e) {
      return operator.get(path(source)).orElseThrow(() -> e);
    }
  }

  /** Has the Secret looked for again, as it may have been deleted. */
  void recheck() {
    confirmed = false;
  }

  Seal seal() {
    return seal;
  }

  /** Returns the seal for a render, which can do without one only if it has no secrets. */
  Seal sealFor(KclSource source, Render render) {
    if (seal.key().isEmpty()
        && (!source.getSpec().argumentsFrom().isEmpty()
            || render.inputs().mayBeSecret()
            || render.inputs().causes() != null
            || render.manifests().stream().anyMatch(manifest -> manifest.id().is("", "Secret")))) {
      throw Failure.temporary(Reason.FORBIDDEN, problem(source, "keeps secrets out of the status"))
          .exception();
    }
    return seal;
  }

  /** Tells whether a stored digest stands for a render. */
  boolean matches(@Nullable String stored, Render render) {
    return seal.matches(stored, render.digest());
  }

  Stream<Diagnostic> warnings(KclSource source) {
    return refusal == null
        ? Stream.empty()
        : Stream.of(
            Diagnostic.warning(problem(source, "records a deletion with --cascade=orphan"), null));
  }

  private String problem(KclSource source, String purpose) {
    return "the operator cannot make the Secret %s, which %s: %s"
        .formatted(Seal.secretName(source), purpose, refusal);
  }

  boolean isOrphaned(KclSource source) {
    return operator
        .get(path(source))
        .filter(secret -> secret.at("/metadata/ownerReferences").isEmpty())
        .isPresent();
  }

  /** Deletes the Secret, which nothing else will once it is orphaned. */
  void discard(KclSource source) {
    try {
      operator.delete(path(source), Json.object());
    } catch (ApiException e) {
      if (e.is(Refusal.Temporary.class)) {
        throw e;
      }
    }
  }
}
