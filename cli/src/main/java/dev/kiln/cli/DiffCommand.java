package dev.kiln.cli;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec.ArgumentsFrom.Kind;
import dev.kiln.operator.apply.Preview;
import dev.kiln.operator.cluster.Schemas;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.render.References;
import dev.kiln.operator.render.Render;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code kiln diff}. */
@Command(
    name = "diff",
    description =
        "Shows what would change in the cluster. Exits 0 for nothing, 1 for changes, 2 for an error.",
    exitCodeOnExecutionException = DiffCommand.ERROR)
final class DiffCommand extends SourceCommand {
  static final int ERROR = 2;

  @Mixin private LocalRender local = new LocalRender();

  @Override
  int execute(Connection connection, KclSource source) {
    References references =
        (kind, wanted) ->
            connection
                .server()
                .get(
                    (kind == Kind.SECRET ? Resource.SECRETS : Resource.CONFIG_MAPS)
                        .path(connection.namespace(), wanted))
                .map(object -> object);
    Render render = local.render(kiln, source, references, Schemas.of(connection.server()).view());
    Preview preview = Preview.of(connection.server(), source, render);
    var diff = new ObjectDiff(render.redactor());
    preview.changes().forEach(change -> diff.lines(change).forEach(kiln.out()::println));
    kiln.out().flush();
    preview.failures().forEach(this::report);
    return !preview.failures().isEmpty() ? ERROR : preview.changes().isEmpty() ? 0 : 1;
  }
}
