package dev.kiln.operator.render;

import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.sources.sops.Decryption;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * All that a run of a KclSource reads, apart from its spec.
 *
 * @param digest is equal for equal trees
 * @param decryption null if SOPS files are read as they are stored
 * @param polled whether loading it again later may give something else
 */
public record Program(
    Tree tree,
    String revision,
    Map<String, Mount> mounts,
    Map<String, Mount> dependencies,
    Values values,
    Redactor redactor,
    String digest,
    boolean polled,
    Draw draw,
    Witness witness,
    @Nullable Decryption decryption) {

  /** Takes a program that runs now, with no one to hear what it reads. */
  public Program(
      Tree tree,
      String revision,
      Map<String, Mount> mounts,
      Map<String, Mount> dependencies,
      Values values,
      Redactor redactor,
      String digest,
      boolean polled) {
    this(
        tree,
        revision,
        mounts,
        dependencies,
        values,
        redactor,
        digest,
        polled,
        Draw.now(),
        Witness.NONE,
        null);
  }

  Program with(Values others) {
    return new Program(
        tree,
        revision,
        mounts,
        dependencies,
        others,
        redactor,
        digest,
        polled,
        draw,
        witness,
        decryption);
  }

  public Program with(Draw other) {
    return new Program(
        tree,
        revision,
        mounts,
        dependencies,
        values,
        redactor,
        digest,
        polled,
        other,
        witness,
        decryption);
  }

  Program with(@Nullable Decryption other) {
    return new Program(
        tree,
        revision,
        mounts,
        dependencies,
        values,
        redactor,
        digest,
        polled,
        draw,
        witness,
        other);
  }

  /** Returns the same program with other values to be masked in what it gives. */
  public Program with(Redactor other) {
    return new Program(
        tree,
        revision,
        mounts,
        dependencies,
        values,
        other,
        digest,
        polled,
        draw,
        witness,
        decryption);
  }

  /** Returns the same program with a change to each secret, and with nothing decrypted yet. */
  Program changed(UnaryOperator<String> change) {
    return with(values.changed(change))
        .with(decryption == null ? null : decryption.changed(change));
  }

  /** Returns the same program with nothing decrypted yet. */
  Program afresh() {
    return with(decryption == null ? null : decryption.changed(UnaryOperator.identity()));
  }

  /** Returns the program as the engine reads it. */
  Program decrypted() {
    return decryption == null ? this : through((_, each) -> decryption.over(each));
  }

  /** Returns the values that runs of this program have decrypted. */
  List<String> decryptedValues() {
    return decryption == null ? List.of() : List.copyOf(decryption.secrets());
  }

  boolean hasSecrets() {
    return values.hasSecrets() || decryption != null;
  }

  public Program with(Witness other) {
    return new Program(
        tree,
        revision,
        mounts,
        dependencies,
        values,
        redactor,
        digest,
        polled,
        draw,
        other,
        decryption);
  }

  /**
   * Returns the same program, read through other trees. The function gets each tree once, with the
   * name of the first package that has it, since the engine tells a program's own packages from
   * others by whether they have the same tree.
   */
  public Program through(BiFunction<String, Tree, Tree> wrap) {
    Map<Tree, Tree> wrapped = new HashMap<>();
    BiFunction<String, Tree, Tree> once =
        (name, each) -> wrapped.computeIfAbsent(each, _ -> wrap.apply(name, each));
    return new Program(
        once.apply("", tree),
        revision,
        through(mounts, once),
        through(dependencies, once),
        values,
        redactor,
        digest,
        polled,
        draw,
        witness,
        decryption);
  }

  private static Map<String, Mount> through(
      Map<String, Mount> packages, BiFunction<String, Tree, Tree> wrap) {
    Map<String, Mount> all = new LinkedHashMap<>();
    packages.forEach(
        (name, mount) -> all.put(name, new Mount(wrap.apply(name, mount.tree()), mount.path())));
    return all;
  }

  @Override
  public String toString() {
    return "Program " + revision;
  }
}
