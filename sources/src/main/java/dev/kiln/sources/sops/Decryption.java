package dev.kiln.sources.sops;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.ForwardingTree;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.sops.Node.Mapping;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Decrypts the SOPS files that one run reads. Plain text is kept only in this object, so make one
 * for each run. It is safe for concurrent use.
 */
public final class Decryption {
  /** A file of another name that cannot be parsed, such as a README, may only quote a SOPS file. */
  private static final String DATA_FILE = "(?s).*\\.(ya?ml|json|env|ini|enc|encrypted|sops|bin)";

  private record File(String label, Blob content) {}

  /** Null where stand-ins take the place of the values. */
  private final @Nullable Supplier<AgeKeys> source;

  private final UnaryOperator<String> change;
  private final Map<Tree, Tree> trees = new HashMap<>();
  private final Map<File, Blob> opened = new HashMap<>();
  private final Set<String> secrets = new HashSet<>();
  private @Nullable AgeKeys keys;
  private @Nullable SopsException failure;

  public Decryption(AgeKeys keys) {
    this(() -> keys, UnaryOperator.identity());
  }

  private Decryption(@Nullable Supplier<AgeKeys> source, UnaryOperator<String> change) {
    this.source = source;
    this.change = change;
  }

  /**
   * Returns one that needs no key and decrypts nothing: each encrypted value reads as a stand-in.
   */
  public static Decryption standIns() {
    return new Decryption(null, UnaryOperator.identity());
  }

  /**
   * Returns a decryption with the keys of {@code SOPS_AGE_KEY} and {@code SOPS_AGE_KEY_FILE}, or
   * nothing if neither is set. They are read when a file first needs them.
   *
   * @param directory where a relative file name starts
   */
  public static Optional<Decryption> fromEnvironment(
      Map<String, String> environment, Path directory) {
    return environment.getOrDefault(AgeKeys.KEY, "").isEmpty()
            && environment.getOrDefault(AgeKeys.KEY_FILE, "").isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Decryption(
                () -> AgeKeys.fromEnvironment(environment, directory), UnaryOperator.identity()));
  }

  /**
   * Returns a tree in which SOPS files read as their plain text, or throw {@link SopsException}.
   * Equal trees give the same one, since the engine tells a program's own packages from others by
   * their tree. So pass all trees of a request through this, or none.
   */
  public synchronized Tree over(Tree tree) {
    return trees.computeIfAbsent(tree, PlainTree::new);
  }

  /** Does the same for the tree of a package. */
  public Mount over(Mount mount) {
    return new Mount(over(mount.tree()), mount.path());
  }

  /** Returns the values that were encrypted in the files read so far, without their comments. */
  public synchronized Set<String> secrets() {
    return Set.copyOf(secrets);
  }

  /** Returns why a read first failed, which the engine reports only as an unreadable program. */
  public synchronized Optional<SopsException> failure() {
    return Optional.ofNullable(failure);
  }

  /**
   * Returns a new decryption that passes each encrypted value and comment through a function. A
   * number stays one if the result reads as one, and a boolean flips if its text is changed.
   */
  public Decryption changed(UnaryOperator<String> function) {
    return new Decryption(
        source == null ? null : this::keys, value -> function.apply(change.apply(value)));
  }

  /**
   * Returns the plain text of a SOPS file, and any other file as it is. KCL code is never
   * decrypted, as the engine shares it between runs and quotes it in errors.
   *
   * @param label the file's name, for messages and for its extension
   */
  public Blob read(String label, Blob content) {
    return label.endsWith(".k") || !Text.of(content.bytes()).contains(Ciphertext.START)
        ? content
        : open(new File(label, content));
  }

  private synchronized Blob open(File file) {
    try {
      return opened.computeIfAbsent(file, this::decrypt);
    } catch (SopsException e) {
      var named = new SopsException("cannot decrypt " + file.label() + ": " + e.getMessage());
      failure = failure == null ? named : failure;
      throw named;
    }
  }

  private Blob decrypt(File file) {
    String text = Text.of(file.content().bytes());
    Format format = Format.of(text).orElse(null);
    if (format == null) {
      return file.content();
    }
    Bounds.checkSize(file.content().size());
    List<Mapping> documents;
    try {
      documents = format.read(text);
    } catch (SopsException e) {
      if (format == Format.JSON || file.label().matches(DATA_FILE)) {
        throw e;
      }
      return file.content();
    }
    if (documents.stream().flatMap(each -> each.items().stream()).noneMatch(Metadata::isIn)) {
      return file.content();
    }
    if (source == null) {
      return Blob.of(format.write(new StandIns(change).in(documents), file.label()));
    }
    Decryptor.Plain plain = Decryptor.decrypt(documents, keys(), change);
    secrets.addAll(plain.secrets());
    return Blob.of(format.write(plain.documents(), file.label()));
  }

  private synchronized AgeKeys keys() {
    if (keys == null) {
      keys = Objects.requireNonNull(source).get();
    }
    return keys;
  }

  /** It equals only itself, so nothing that is keyed by a tree can serve another run. */
  private final class PlainTree implements ForwardingTree {
    private final Tree tree;

    PlainTree(Tree tree) {
      this.tree = tree;
    }

    @Override
    public Optional<Blob> file(String path) {
      return tree.file(path).map(content -> read(tree.label(path), content));
    }

    @Override
    public Tree base() {
      return tree;
    }
  }
}
