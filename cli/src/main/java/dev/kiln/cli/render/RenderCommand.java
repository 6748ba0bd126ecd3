package dev.kiln.cli.render;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.ManifestCommand;
import dev.kiln.cli.cluster.ObjectFiles;
import dev.kiln.cli.cluster.ObjectPrinter;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.program.Results;
import dev.kiln.crds.KclSource;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.view.render.LocalRenderer;
import dev.kiln.view.render.Rendered;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code kiln render}. */
@Command(name = "render", description = "Prints the objects of a KclSource file, with no cluster.")
public final class RenderCommand extends ManifestCommand {
  @Mixin private LocalRender local = new LocalRender();

  @Option(
      names = {"-f", "--filename"},
      required = true,
      paramLabel = "FILE",
      description = "KclSources, and the objects that they name or look up; - is standard input.")
  private List<Path> files = new ArrayList<>();

  @Option(
      names = "--types",
      paramLabel = "DIR",
      description = "What `kiln import` wrote, in place of the cluster's types.")
  private @Nullable Path types;

  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "NAME",
      description = "For a KclSource that names none. Default: default.")
  private String namespace = "default";

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "yaml (default) or json.")
  private String format = "yaml";

  @Override
  protected int execute() {
    boolean json = ObjectPrinter.isJson(format);
    var file = new SourcesInFiles(ObjectFiles.read(kiln.directory(), files), namespace);
    List<KclSource> sources = file.sources();
    if (sources.isEmpty()) {
      throw new CommandException("there is no KclSource in " + ObjectId.list(files));
    }
    Tree library = types == null ? null : LocalRender.tree(kiln, "--types", types);
    List<ObjectNode> objects = new ArrayList<>();
    LocalRenderer renderer = local.renderer(kiln);
    try {
      for (KclSource source : sources) {
        Rendered rendered = renderer.render(source, file.alone(source, kiln.err()), library);
        rendered.warnings().forEach(each -> kiln.err().print(Terminal.plain(each.render())));
        rendered.render().manifests().forEach(each -> objects.add(each.object()));
      }
    } catch (FailureException e) {
      report(e.failure());
      if (library == null && Results.lacksClusterTypes(e.failure().diagnostics())) {
        kiln.err()
            .println("For the cluster's types, run `kiln import -o DIR`, and add `--types DIR`.");
      }
      return 1;
    }
    kiln.out().print(ObjectPrinter.stream(objects, json));
    return 0;
  }
}
