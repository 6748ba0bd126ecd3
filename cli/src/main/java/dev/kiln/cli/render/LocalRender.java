package dev.kiln.cli.render;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.FluxAddress;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.fetch.LocalSources;
import dev.kiln.cli.program.Results;
import dev.kiln.cli.program.SecretFiles;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Lookup;
import dev.kiln.engine.Limits;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.Evaluation;
import dev.kiln.operator.render.Loader;
import dev.kiln.operator.render.Program;
import dev.kiln.operator.render.Remotes;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Renderer;
import dev.kiln.operator.render.Taint;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.sops.Decryption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Renders a KclSource in a command, with the operator's own code and sandbox. */
public final class LocalRender {
  @Option(
      names = "--source",
      paramLabel = "DIR",
      description = "Use this folder as the root of spec.source.")
  private @Nullable Path folder;

  @Option(names = "--strict", description = "Make errors of the checker's warnings of mistakes.")
  private boolean strict;

  /** A render, and the way to find what it makes of its secrets, which takes more runs. */
  record Rendered(Render render, Supplier<Taint> taint) {}

  /** Returns the objects, and shows the warnings. No message holds a value of a Secret. */
  Rendered render(KilnCommand kiln, KclSource source, Surroundings around, @Nullable Tree types) {
    Loader loader = loader(kiln, source, around);
    Tree tree = Snapshot.of(Map.of());
    try {
      Program program = loader.load();
      tree = program.tree();
      Rendered rendered =
          render(new Renderer(kiln.engine(), strict), source, program, types, around);
      kiln.err().print(text(rendered.render().warnings(), rendered.render().redactor()));
      return rendered;
    } catch (FailureException e) {
      Function<String, Optional<Blob>> files = tree::file;
      List<Diagnostic> diagnostics =
          e.failure().diagnostics().stream()
              .map(each -> SecretFiles.unquoted(each, files))
              .toList();
      String message =
          diagnostics.isEmpty()
              ? loader.redactor().redact(e.failure().message())
              : text(diagnostics, loader.redactor()).replaceFirst("^error: ", "").stripTrailing();
      boolean wantsTypes = types == null && Results.lacksClusterTypes(diagnostics);
      throw new CommandException(
          message
              + FluxAddress.hint(source.getSpec(), e.failure())
              + (wantsTypes
                  ? "\nFor the cluster's types, run `kiln import -o DIR`, and add `--types DIR`."
                  : ""));
    }
  }

  private static Rendered render(
      Renderer renderer,
      KclSource source,
      Program program,
      @Nullable Tree types,
      Surroundings around) {
    Evaluation run =
        Evaluation.of(renderer, source, program, types, Limits.DEFAULT, around.draws());
    return new Rendered(
        run.render(),
        () -> renderer.taint(source, run.program(), run.render(), types, Limits.DEFAULT));
  }

  public static boolean hasSecretInputs(KclSourceSpec spec) {
    return spec.decryption() != null
        || spec.lookups().stream().anyMatch(LocalRender::isOfSecrets)
        || spec.argumentsFrom().stream()
            .anyMatch(from -> from.kind() == KclSourceSpec.ArgumentsFrom.Kind.SECRET);
  }

  static boolean isOfSecrets(Lookup lookup) {
    return lookup.apiVersion().equals("v1") && lookup.kind().equals("Secret");
  }

  /**
   * Returns what the revision that a source last applied made of its secrets, or nothing if that
   * revision cannot be rendered again.
   */
  static Optional<Taint> appliedTaint(
      KilnCommand kiln, KclSource live, Surroundings around, Tree types) {
    String applied = live.statusOrEmpty().lastAppliedRevision();
    if (applied == null || !hasSecretInputs(live.getSpec())) {
      return Optional.of(Taint.NONE);
    }
    try {
      Program program = fetching(kiln, live, around).pin(applied).load();
      return Remotes.content(program.revision()).equals(Remotes.content(applied))
          ? Optional.of(
              render(new Renderer(kiln.engine()), live, program, types, around).taint().get())
          : Optional.empty();
    } catch (FailureException | ApiException e) {
      return Optional.empty();
    }
  }

  /** Returns the objects of a source that only matters beside another, or warns that it fails. */
  Optional<Render> tryRender(KilnCommand kiln, KclSource source, Surroundings around, Tree types) {
    try {
      return Optional.of(
          new Renderer(kiln.engine())
              .render(source, loader(kiln, source, around).load(), types, Limits.DEFAULT));
    } catch (FailureException | ApiException e) {
      kiln.err()
          .println(
              "warning: "
                  + source.key()
                  + " does not render here, so moves from or to it are not shown");
      return Optional.empty();
    }
  }

  private static Loader fetching(KilnCommand kiln, KclSource source, Surroundings around) {
    LocalSources local = LocalSources.in(kiln.directory());
    Loader loader =
        new Loader(local.sources(), source, around.references(), around.lookups())
            .keychain(local.keychain());
    Decryption.fromEnvironment(System.getenv(), kiln.directory()).ifPresent(loader::keys);
    return loader;
  }

  private Loader loader(KilnCommand kiln, KclSource source, Surroundings around) {
    Loader loader = fetching(kiln, source, around);
    if (folder != null) {
      loader.replaceSource(tree(kiln, "--source", folder));
    }
    return loader;
  }

  /**
   * Returns the values of a source's {@code argumentsFrom} and looked-up Secrets that exist, and
   * fetches nothing.
   */
  public static Redactor secrets(KilnCommand kiln, KclSource source, Surroundings around) {
    ObjectNode spec = Json.object();
    spec.putObject("source").put("inline", "");
    for (KclSourceSpec.ArgumentsFrom from : source.getSpec().argumentsFrom()) {
      ObjectNode entry = Json.MAPPER.valueToTree(from);
      spec.withArrayProperty("argumentsFrom").add(entry.put("optional", true));
    }
    for (Lookup lookup : source.getSpec().lookups()) {
      if (isOfSecrets(lookup)) {
        ObjectNode entry = Json.MAPPER.valueToTree(lookup);
        spec.withArrayProperty("lookups").add(entry.put("optional", true));
      }
    }
    var bare = new KclSource();
    bare.setMetadata(source.getMetadata());
    bare.setSpec(Json.MAPPER.convertValue(spec, KclSourceSpec.class));
    return new Loader(
            LocalSources.in(kiln.directory()).sources(),
            bare,
            around.references(),
            around.lookups())
        .load()
        .redactor();
  }

  static Tree tree(KilnCommand kiln, String flag, Path folder) {
    if (!Files.isDirectory(kiln.directory().resolve(folder))) {
      throw new CommandException(flag + " " + folder + ": no such folder");
    }
    return new FolderTree(kiln.directory().resolve(folder));
  }

  private static String text(List<Diagnostic> diagnostics, Redactor redactor) {
    return diagnostics.stream()
        .map(each -> Terminal.plain(redactor.redact(each.render())))
        .collect(Collectors.joining());
  }
}
