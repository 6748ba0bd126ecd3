package dev.kiln.operator.render;

import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.manifest.Redactor;
import java.util.Map;

/**
 * All that a run of a KclSource reads, apart from its spec.
 *
 * @param arguments those from ConfigMaps and Secrets
 * @param secretArguments the part of them that came from Secrets
 * @param digest is equal for equal inputs
 * @param salt is in the digest of a render, on which the ids of stored plans depend
 * @param polled whether loading it again later may give something else
 */
public record Program(
    Tree tree,
    String revision,
    Map<String, Mount> mounts,
    Map<String, Mount> dependencies,
    Map<String, String> arguments,
    Map<String, String> secretArguments,
    Redactor redactor,
    String digest,
    String salt,
    boolean polled) {

  /** Returns the same program with other arguments, none of which is secret. */
  Program withArguments(Map<String, String> others) {
    return new Program(
        tree, revision, mounts, dependencies, others, Map.of(), redactor, digest, salt, polled);
  }

  /** Returns the same program, read from other trees. */
  Program withTrees(Tree own, Map<String, Mount> mounted, Map<String, Mount> packages) {
    return new Program(
        own,
        revision,
        mounted,
        packages,
        arguments,
        secretArguments,
        redactor,
        digest,
        salt,
        polled);
  }

  @Override
  public String toString() {
    return "Program " + revision;
  }
}
