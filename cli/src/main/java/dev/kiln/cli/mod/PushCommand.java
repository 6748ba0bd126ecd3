package dev.kiln.cli.mod;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.fetch.LocalSources;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.fetch.Upload;
import dev.kiln.sources.mod.Publication;
import dev.kiln.sources.store.Archives;
import dev.kiln.tools.mod.PackageReference;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code kiln mod push}. */
@Command(
    name = "push",
    description = "Publishes the package to a registry, without hidden and git-ignored files.")
final class PushCommand extends PackageCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "URL",
      description = "oci://HOST/REPOSITORY. Default: the package's name in $KPM_REG/$KPM_REPO.")
  private @Nullable String url;

  @Option(names = "--tag", paramLabel = "TAG", description = "Default: the package's version.")
  private String tag = "";

  @Option(names = "--force", description = "Replace a tag that exists.")
  private boolean force;

  @Option(names = "--vendor", description = "Push the dependencies too, in vendor/.")
  private boolean vendor;

  @Option(
      names = "--tar_path",
      paramLabel = "FILE",
      description = "Push the package in this archive.")
  private @Nullable Path archive;

  @Override
  void execute() {
    // An empty URL is a variable that a script forgot to set, and must not mean the default.
    CommandException.require(
        url == null || url.matches("(oci|https?)://.*"),
        "give the registry as oci://HOST/REPOSITORY");
    PackageReference asked =
        url == null ? null : ReferenceOptions.parse("", Map.of("oci", url, "tag", tag));
    var contents = new PushedFiles(kiln, vendor);
    Upload upload = archive == null ? ofFolder(contents) : ofArchive(contents, archive);
    String named = asked == null ? tag : asked.ref();
    // A tag cannot hold a plus sign, and has an underscore for it.
    Ref ref = Ref.tag(named.isEmpty() ? upload.version().replace('+', '_') : named);
    Remote.Oci remote =
        registry().remote(asked == null ? registry().urlOf(upload.name()) : asked.location(), ref);
    LocalSources local = LocalSources.in(kiln.directory());
    String digest = local.sources().push(remote, local.keychain(), upload, force);
    say("pushed " + remote.address() + ":" + ref.value() + "\ndigest: " + digest);
  }

  private Upload ofFolder(PushedFiles contents) {
    Path root = packageAround(Path.of(""));
    var _ = declared(mount(root));
    Path shown = kiln.directory().relativize(root);
    Upload upload =
        contents.ofFolder(
            new Publication(mount(root)), root, shown.toString().isEmpty() ? Path.of(".") : shown);
    Reach reach = Reach.of(kiln, root, "");
    if (!reach.outside().isEmpty()) {
      throw new CommandException(
          "the package needs "
              + label(reach.root().resolve(reach.outside().first()))
              + ", which is outside it; move that in, or put kcl.mod in a folder that holds both");
    }
    return upload;
  }

  private Upload ofArchive(PushedFiles contents, Path named) {
    Blob bytes =
        disk.file(disk.pathOf(kiln.directory().resolve(named)))
            .orElseThrow(() -> new CommandException(named + ": no such file"));
    Snapshot files;
    try {
      files = Archives.unpack(bytes.bytes(), SourceLimits.DEFAULT);
    } catch (SourceException e) {
      throw e.within(named.toString());
    }
    if (files.file(MOD).isEmpty()) {
      throw new CommandException(named + " has no kcl.mod at its top");
    }
    var _ = declared(new Mount(files, ""));
    return contents.ofArchive(files, named);
  }
}
