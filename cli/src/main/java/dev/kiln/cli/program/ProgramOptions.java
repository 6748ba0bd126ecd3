package dev.kiln.cli.program;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.PlainWords;
import dev.kiln.cli.fetch.DependencyOptions;
import dev.kiln.engine.Request;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.sops.Decryption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of the commands that take a local program, and the request that they make. */
public final class ProgramOptions {
  /** Kept for the process, so that calls of one tool do not read unchanged files again. */
  private static final Map<Path, FolderTree> DISKS = new ConcurrentHashMap<>();

  @Mixin DependencyOptions dependencies = new DependencyOptions();
  @Mixin ImportOptions imports = new ImportOptions();
  @Mixin private LimitOptions limits = new LimitOptions();

  @Option(
      names = {"-D", "--argument"},
      paramLabel = "NAME=VALUE",
      description = "Set option(NAME): JSON if VALUE is JSON, else a string.")
  List<String> arguments = new ArrayList<>();

  @Option(
      names = {"-O", "--overrides"},
      paramLabel = "PATH=VALUE",
      description = "Change a value of the program; PATH- deletes it.")
  List<String> overrides = new ArrayList<>();

  @Option(
      names = {"-S", "--path_selector"},
      paramLabel = "PATH",
      split = ",",
      description = "Print only this part of the result.")
  List<String> selectors = new ArrayList<>();

  @Option(
      names = {"-Y", "--setting"},
      paramLabel = "FILE",
      split = ",",
      description = "Read settings from FILE instead of kcl.yaml.")
  List<String> settings = new ArrayList<>();

  @Option(
      names = {"-n", "--disable_none"},
      description = "Leave None values out.")
  boolean disableNone;

  @Option(
      names = {"-k", "--sort_keys"},
      description = "Sort the keys of the output.")
  boolean sortKeys;

  @Option(
      names = {"-H", "--show_hidden"},
      description = "Print names that start with _ too.")
  boolean showHidden;

  @Option(
      names = {"-r", "--strict_range_check"},
      description = "With -d, hold numbers to 32 bits.")
  boolean strictRange;

  @Option(
      names = {"-d", "--debug"},
      description = "Debug mode, in which -r applies.")
  boolean debug;

  @Option(names = "--strict", description = "Make errors of the checker's warnings of mistakes.")
  boolean strict;

  @Option(
      names = {"-V", "--vendor"},
      description = "Put dependencies into vendor/ first.")
  boolean vendor;

  @Option(
      names = {"-p", "--no_style"},
      hidden = true)
  boolean ignored;

  private @Nullable Decryption lastDecryption;

  /** Takes one of the usual flags of a program, or else adds an operand to a list. */
  public void read(String word, PlainWords words, List<String> operands) {
    switch (word) {
      case "-D", "--argument" -> arguments.add(words.value());
      case "-O", "--overrides" -> overrides.add(words.value());
      case "-E", "--external" -> imports.externals.add(words.unsplitValue());
      case "-S", "--path_selector" -> selectors.add(words.unsplitValue());
      case "-Y", "--setting" -> settings.add(words.unsplitValue());
      case "--path" -> imports.modulePaths.add(words.value());
      case "-n", "--disable_none" -> disableNone = words.once("-n");
      case "-k", "--sort_keys" -> sortKeys = words.once("-k");
      case "-H", "--show_hidden" -> showHidden = words.once("-H");
      case "-r", "--strict_range_check" -> strictRange = words.once("-r");
      case "-d", "--debug" -> debug = words.once("-d");
      case "-V", "--vendor" -> vendor = words.once("-V");
      case "--strict" -> strict = words.once("--strict");
      case "--offline" -> dependencies.offline = words.once("--offline");
      default -> operands.add(words.operand(word));
    }
  }

  /** Tells whether {@code -Y} is given. */
  public boolean namesSettings() {
    return !settings.isEmpty();
  }

  /** Returns the request for the entries of a command line. */
  public Request request(KilnCommand kiln, List<String> words) {
    return builder(kiln, words).build();
  }

  /** Does the same, and leaves it open to additions. */
  public Request.Builder builder(KilnCommand kiln, List<String> words) {
    Entries entries = Entries.of(kiln.directory(), words, settings);
    Request.Builder request =
        request(kiln, kiln.directory(), entries.start(), entries.settings(), entries.readsInput());
    return entries.module().map(request::module).orElseGet(() -> request.files(entries.files()));
  }

  /** Returns the values that the runs of the last request have decrypted. */
  public Set<String> decryptedValues() {
    return lastDecryption == null ? Set.of() : lastDecryption.secrets();
  }

  /**
   * Starts the request for a program.
   *
   * @param folder where it runs
   * @param start the folder whose nearest {@code kcl.mod} names its dependencies
   */
  public Request.Builder request(KilnCommand kiln, Path folder, Path start) {
    return request(kiln, folder, start, settings, false);
  }

  private Request.Builder request(
      KilnCommand kiln, Path folder, Path start, List<String> settingsFiles, boolean readsInput) {
    Path directory = kiln.directory();
    FolderTree disk =
        DISKS.computeIfAbsent(directory.getRoot(), FolderTree::new).labelledFrom(directory);
    UnaryOperator<String> rooted = path -> "/" + disk.pathOf(directory.resolve(path).normalize());
    Decryption decryption = Decryption.fromEnvironment(System.getenv(), directory).orElse(null);
    lastDecryption = decryption;
    Tree tree = decryption == null ? disk : decryption.over(disk);
    Request.Builder request =
        Request.builder(readsInput ? WithInput.read(kiln, tree, disk.pathOf(folder)) : tree)
            .folder(disk.pathOf(folder))
            .settings(settingsFiles.stream().map(rooted).toList())
            .modulePaths(imports.modulePaths.stream().map(rooted).toList())
            .overrides(overrides)
            .selectors(selectors)
            .limits(limits.limits())
            .host(
                new LocalHost(
                    kiln.out(),
                    new DiskFiles(disk, decryption),
                    new LocalCharts(kiln, limits.limits())));
    arguments.forEach(argument -> addArgument(argument, request));
    imports.plugins(directory).forEach(request::plugin);
    Map<String, Mount> mounts = new LinkedHashMap<>();
    imports
        .mounts(directory)
        .forEach((name, root) -> mounts.put(name, new Mount(disk, disk.pathOf(root))));
    mounts.forEach((name, mount) -> request.mount(name, plain(mount, decryption)));
    if (vendor) {
      dependencies.vendor(directory, disk, disk.pathOf(start), mounts, Set.of());
    }
    dependencies
        .packages(directory, disk, disk.pathOf(start), mounts)
        .forEach((name, mount) -> request.dependency(name, plain(mount, decryption)));
    Map.of(
            Request.Flag.DISABLE_NONE,
            disableNone,
            Request.Flag.SORT_KEYS,
            sortKeys,
            Request.Flag.SHOW_HIDDEN,
            showHidden,
            Request.Flag.STRICT_RANGE_CHECK,
            strictRange,
            Request.Flag.DEBUG,
            debug,
            Request.Flag.STRICT,
            strict)
        .forEach((flag, on) -> {
          if (on) {
            request.flag(flag);
          }
        });
    return request;
  }

  private static Mount plain(Mount mount, @Nullable Decryption decryption) {
    return decryption == null ? mount : decryption.over(mount);
  }

  /** A value may end in {@code =} only as the padding of base64, or else a name was mistyped. */
  private static void addArgument(String argument, Request.Builder request) {
    int equals = argument.indexOf('=');
    String value = argument.substring(equals + 1);
    if (equals < 1 || value.isEmpty() || (value.endsWith("=") && value.length() % 4 != 0)) {
      String name = equals < 1 ? "NAME" : argument.substring(0, equals);
      throw new CommandException(
          "-D takes NAME=VALUE; for a string that is empty or ends in `=`, write -D '%s=\"...\"'"
              .formatted(name));
    }
    request.argumentText(argument.substring(0, equals), value);
  }
}
