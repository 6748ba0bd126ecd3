package dev.kiln.cli.plan;

import dev.kiln.cli.cluster.ClusterOptions;
import dev.kiln.cli.cluster.ManifestCommand;
import dev.kiln.cli.cluster.ObjectPrinter;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.fetch.LocalSources;
import dev.kiln.cli.mod.IgnoreRules;
import dev.kiln.cli.render.CrdSchema;
import dev.kiln.cli.render.DiffCommand;
import dev.kiln.cli.render.DiffText;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Source;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.render.Remotes;
import dev.kiln.sources.git.WorkingCopy;
import dev.kiln.sources.sops.Decryption;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.diff.ObjectDiff;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code kiln plan}. */
@Command(
    name = "plan",
    description =
        "Shows what a checkout would change, in every KclSource of its repository. Exits 0 for nothing, 1 for changes, 2 for an error.",
    exitCodeOnExecutionException = DiffCommand.ERROR)
public final class PlanCommand extends ManifestCommand {
  @Mixin private ClusterOptions cluster = new ClusterOptions();

  @Option(
      names = {"-A", "--all-namespaces"},
      description = "Plan the KclSources of every namespace.")
  private boolean allNamespaces;

  @Option(
      names = "--source",
      paramLabel = "DIR",
      description = "The top of the checkout. Default: that of the working directory.")
  private @Nullable Path folder;

  @Option(
      names = "--url",
      paramLabel = "URL",
      description = "The repository, as KclSources name it. Default: the checkout's origin.")
  private @Nullable String url;

  @Option(
      names = {"-f", "--filename"},
      arity = "1..*",
      paramLabel = "FILE",
      description =
          "With --base, and no cluster: KclSources, and the objects that they name or look up.")
  private List<Path> files = new ArrayList<>();

  @Option(
      names = "--base",
      paramLabel = "GIT_REF",
      description = "With -f: what the checkout is compared with.")
  private @Nullable String base;

  @Option(
      names = "--types",
      paramLabel = "DIR",
      description = "With -f: what `kiln import` wrote, in place of the cluster's types.")
  private @Nullable Path types;

  @Option(
      names = "--with-secrets",
      description =
          "Read Secrets and decrypt SOPS files, in place of stand-ins. Only for code that you trust.")
  private boolean withSecrets;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "text (default), markdown or json.")
  private String format = "text";

  @Override
  protected int execute() {
    CommandException.require(
        List.of("text", "markdown", "json").contains(format),
        "-o " + format + ": no such format; there are text, markdown, json");
    CommandException.require(
        files.isEmpty() == (base == null),
        "give -f and --base together, or neither to plan with a cluster");
    CommandException.require(
        types == null || base != null,
        "--types goes with -f and --base; a cluster has its own types");
    try (var checkout =
        new WorkingCopy(
            folder == null ? WorkingCopy.top(kiln.directory()) : existing("--source", folder))) {
      Plan plan = base == null ? withCluster(checkout) : ofFiles(checkout, base);
      switch (format) {
        case "json" -> kiln.out().print(ObjectPrinter.json(plan.json()));
        case "markdown" -> kiln.out().print(Markdown.of(Report.of(plan)));
        default ->
            Report.of(plan)
                .text(Terminal.Color.BOLD::paint, DiffText::painted)
                .forEach(kiln.out()::println);
      }
      return plan.fails() ? DiffCommand.ERROR : plan.sources().isEmpty() ? 0 : 1;
    }
  }

  private Path existing(String flag, Path name) {
    Path path = kiln.directory().resolve(name);
    CommandException.require(Files.isDirectory(path), flag + " " + name + ": no such folder");
    return path;
  }

  private Plan withCluster(WorkingCopy checkout) {
    var repository = new Repository(checkout, url(checkout).orElseThrow(() -> noUrl(checkout)));
    try (Connection connection = cluster.connect(kiln.directory())) {
      var live = new PlanCluster(connection, allNamespaces, withSecrets);
      Plan plan = new Planning(tools(), repository).ofCluster(live, live);
      if (plan.planned() == 0) {
        throw new CommandException(
            "no KclSource %s takes files from %s; %s"
                .formatted(
                    allNamespaces ? "of the cluster" : "in the namespace " + connection.namespace(),
                    repository.name(),
                    allNamespaces
                        ? "name the repository with --url"
                        : "try -A, or name the repository with --url"));
      }
      return plan;
    }
  }

  private Plan ofFiles(WorkingCopy checkout, String ref) {
    CommandException.require(
        checkout.hasRepository(),
        "--base needs a git checkout, and " + checkout.root() + " is not the top of one");
    String commit =
        checkout
            .commit(ref)
            .orElseThrow(() ->
                new CommandException(
                    "--base "
                        + ref
                        + ": the checkout has no such commit; fetch it, as a shallow clone may lack it"));
    var written = new PlanFiles(checkout, commit, kiln.directory(), files);
    Tree library = types == null ? null : types(checkout, existing("--types", types));
    Planning.Inputs before = written.before(cluster.namespaceOrDefault(), library);
    Planning.Inputs after = written.after(cluster.namespaceOrDefault(), library);
    List<KclSourceSpec> specs =
        Stream.concat(before.sources().stream(), after.sources().stream())
            .map(given -> given.source().getSpec())
            .toList();
    if (specs.isEmpty()) {
      throw new CommandException("there is no KclSource in " + ObjectId.list(files));
    }
    var repository =
        new Repository(
            checkout, url(checkout).orElseGet(() -> onlyRepository(before, after, checkout)));
    List<String> notes = new ArrayList<>(written.notes());
    if (specs.stream().noneMatch(repository::isUsedBy)
        && specs.stream().flatMap(Specs::sources).anyMatch(source -> source.git() != null)) {
      notes.add(
          "No KclSource of the files names "
              + repository.name()
              + ". If this checkout is of another repository, name that with --url.");
    }
    return new Planning(tools(), repository).ofFiles(before, commit, after, notes);
  }

  /** Types that the checkout holds are the pull request's, and so may have links that lead out. */
  private static Tree types(WorkingCopy checkout, Path folder) {
    CommandException.require(
        !folder.normalize().startsWith(checkout.root())
            || IgnoreRules.real(folder).startsWith(checkout.root()),
        "--types: a link leads out of the checkout's files");
    try (var copy = new WorkingCopy(folder)) {
      return copy.tree(null, null);
    }
  }

  private Optional<String> url(WorkingCopy checkout) {
    return Optional.ofNullable(url).or(checkout::origin);
  }

  /** With no origin, the files tell the repository if their programs come from only one. */
  private static String onlyRepository(
      Planning.Inputs before, Planning.Inputs after, WorkingCopy checkout) {
    Map<String, String> urls = new HashMap<>();
    for (Given given : (before.sources().isEmpty() ? after : before).sources()) {
      Source.Git git = given.source().getSpec().source().git();
      if (git != null) {
        urls.put(Remotes.repository(git.url()), git.url());
      }
    }
    if (urls.size() > 1) {
      throw noUrl(checkout);
    }
    return urls.values().stream().findFirst().orElse(checkout.root().toString());
  }

  private static CommandException noUrl(WorkingCopy checkout) {
    return new CommandException(
        checkout.root() + " has no git remote `origin`; name its repository with --url");
  }

  private Tools tools() {
    LocalSources local = LocalSources.in(kiln.directory());
    return new Tools(
        kiln.engine(),
        local.guarded(),
        local.keychain(),
        withSecrets
            ? Decryption.fromEnvironment(System.getenv(), kiln.directory()).orElse(null)
            : null,
        CrdSchema::problem,
        (id, before, after, masks) ->
            new ObjectDiff(masks.values(), masks.after(), masks.before())
                .hunks(id, before, after).stream().map(Terminal::plain).toList(),
        withSecrets);
  }
}
