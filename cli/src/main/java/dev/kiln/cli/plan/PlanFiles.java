package dev.kiln.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.cli.cluster.ObjectFiles;
import dev.kiln.cli.cluster.ObjectFiles.Document;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.mod.IgnoreRules;
import dev.kiln.cli.render.SourcesInFiles;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Source;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.render.Lookups;
import dev.kiln.operator.render.References;
import dev.kiln.sources.git.WorkingCopy;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The files of {@code kiln plan -f}, as the base has them and as the checkout does. A file outside
 * the checkout is the user's own, and serves both sides.
 */
final class PlanFiles {
  private final WorkingCopy checkout;
  private final Path directory;
  private final List<Document> before = new ArrayList<>();
  private final List<Document> after = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();

  /** The documents of the base's side that the checkout supplied, and which get no login. */
  private final List<Document> borrowed = new ArrayList<>();

  PlanFiles(WorkingCopy checkout, String commit, Path directory, List<Path> names) {
    this.checkout = checkout;
    this.directory = directory;
    Tree base = checkout.tree(commit, null);
    boolean inGit = false;
    List<Document> inCheckout = new ArrayList<>();
    for (Path name : names) {
      String path = pathInCheckout(name);
      if (path == null) {
        List<Document> own = ObjectFiles.read(directory, List.of(name));
        before.addAll(own);
        after.addAll(own);
        continue;
      }
      boolean inBase = read(base, path, name);
      inGit |= inBase || checkout.tracks(path);
      if (!inBase || Files.exists(directory.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
        requireInside(name);
        inCheckout.addAll(ObjectFiles.read(directory, List.of(name)));
      }
    }
    after.addAll(inCheckout);
    if (!inGit && !inCheckout.isEmpty()) {
      borrowed.addAll(inCheckout);
      notes.add(
          "Git does not know the files of -f, so they serve both sides. If they are new, run `git add` first.");
    }
  }

  List<String> notes() {
    return notes;
  }

  /** Returns the base's side. Takes the namespace of objects that name none. */
  Planning.Inputs before(String namespace, @Nullable Tree types) {
    var all =
        new SourcesInFiles(Stream.concat(before.stream(), borrowed.stream()).toList(), namespace);
    return new Planning.Inputs(
        Stream.concat(sources(all, before, true), sources(all, borrowed, false)).toList(),
        new InFiles(all, types));
  }

  Planning.Inputs after(String namespace, @Nullable Tree types) {
    var all = new SourcesInFiles(after, namespace);
    return new Planning.Inputs(sources(all, after, false).toList(), new InFiles(all, types));
  }

  private @Nullable String pathInCheckout(Path name) {
    if (name.toString().equals("-")) {
      return null;
    }
    Path path = directory.resolve(name).normalize();
    // The way to the checkout may have links, and those inside it are the pull request's.
    for (int names = 0; names <= path.getNameCount(); names++) {
      Path start = names == 0 ? path.getRoot() : path.getRoot().resolve(path.subpath(0, names));
      if (Files.isDirectory(start) && IgnoreRules.real(start).equals(checkout.root())) {
        return start.relativize(path).toString().replace(path.getFileSystem().getSeparator(), "/");
      }
    }
    return null;
  }

  /** Reads a file or a folder of the base, and tells whether it is there. */
  private boolean read(Tree base, String path, Path name) {
    Optional<Blob> file = base.file(path);
    try {
      if (file.isPresent()) {
        ObjectFiles.parse(
            name + " of the base", new ByteArrayInputStream(file.get().bytes()), before);
      }
    } catch (IOException | CommandException e) {
      notes.add("The sources of a file are shown as new: " + e.getMessage());
    }
    Optional<List<Tree.Entry>> folder = base.folder(path);
    for (Tree.Entry entry : folder.orElse(List.of())) {
      if (!entry.folder() && ObjectFiles.EXTENSION.matcher(entry.name()).matches()) {
        read(base, TreePaths.join(path, entry.name()), name.resolve(entry.name()));
      }
    }
    return file.isPresent() || folder.isPresent();
  }

  /** A link could make an error, or a source, of any file that the user may read. */
  private void requireInside(Path name) {
    Path path = directory.resolve(name);
    try (Stream<Path> members = Files.isDirectory(path) ? Files.list(path) : Stream.empty()) {
      Stream<Path> read =
          members.filter(member -> ObjectFiles.EXTENSION.matcher(member.toString()).matches());
      for (Path each : Stream.concat(Stream.of(path), read).filter(Files::exists).toList()) {
        Path real = each.toRealPath();
        if (!real.startsWith(checkout.root()) || real.startsWith(checkout.root().resolve(".git"))) {
          throw new CommandException(
              directory.relativize(each) + ": a link leads out of the checkout's files");
        }
      }
    } catch (IOException e) {
      throw new CommandException(name + ": cannot be read");
    }
  }

  /** A source that is not valid is an error of its own, and does not stop the others. */
  private Stream<Given> sources(SourcesInFiles all, List<Document> documents, boolean trusted) {
    Set<JsonNode> unchanged =
        before.stream().map(document -> document.object().path("spec")).collect(Collectors.toSet());
    return documents.stream()
        .filter(SourcesInFiles::meantAsSource)
        .map(document -> {
          try {
            return new Given(
                all.source(document, !unchanged.contains(document.object().path("spec"))),
                null,
                trusted);
          } catch (CommandException e) {
            var source = new KclSource();
            source.setMetadata(
                new ObjectMetaBuilder()
                    .withName(Json.metadata(document.object(), "name"))
                    .withNamespace(all.namespaceOf(document.object()))
                    .build());
            source.setSpec(Json.MAPPER.convertValue(Json.object(), KclSourceSpec.class));
            return new Given(source, e.getMessage(), false);
          }
        });
  }

  /** What is missing from the files fails the source that needs it, or else has a stand-in. */
  private record InFiles(SourcesInFiles files, @Nullable Tree library) implements Setting {
    @Override
    public References references(KclSource source) {
      return files.referencesOver(source, (_, _) -> Optional.empty());
    }

    @Override
    public Optional<JsonNode> flux(KclSource source, Source.Flux flux) {
      return files.references(source, new PrintWriter(Writer.nullWriter())).find(flux);
    }

    @Override
    public Lookups.Reader lookups() {
      return files.lookups().over((_, _) -> {});
    }

    @Override
    public @Nullable Tree types(KclSource source) {
      return library;
    }

    @Override
    public boolean isFiles() {
      return true;
    }
  }
}
