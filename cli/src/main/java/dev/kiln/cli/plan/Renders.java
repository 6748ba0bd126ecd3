package dev.kiln.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec.ArgumentsFrom.Kind;
import dev.kiln.crds.Reason;
import dev.kiln.crds.Source;
import dev.kiln.engine.Limits;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.render.Draw;
import dev.kiln.operator.render.Loader;
import dev.kiln.operator.render.Lookups;
import dev.kiln.operator.render.Program;
import dev.kiln.operator.render.Recording;
import dev.kiln.operator.render.References;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Renderer;
import dev.kiln.operator.render.Values;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.sops.Decryption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Renders single sources, with the operator's own code and sandbox. */
final class Renders {
  /** A program may ask for more options once it has got some. */
  private static final int MAX_ROUNDS = 32;

  /** How to guess at Secrets that are not read. Each is tried when those before it have failed. */
  private enum Guess {
    /** An option is in a Secret unless the program has a default for it. */
    NEEDED,
    /** Every option that nothing else gives is. */
    ALL,
    /** The same, with values that more conversions accept. */
    DIGITS,
    /** None is, and a lookup of a list finds no Secret. */
    NOTHING
  }

  private final Tools tools;
  private final Repository repository;
  private final Renderer renderer;

  /** Both sides get the same time and the same random ids. */
  private final Draw draw = Draw.now();

  /** A run, with the types that it had. */
  private record Earlier(Recording recording, @Nullable Tree types) {}

  /** The runs of each source. The checkout repeats only those that read something it changes. */
  private final Map<String, Queue<Earlier>> runs = new ConcurrentHashMap<>();

  Renders(Tools tools, Repository repository) {
    this.tools = tools;
    this.repository = repository;
    renderer = new Renderer(tools.engine());
  }

  /** Takes the same source on the other side, if that has run, to give both the same stand-ins. */
  Node render(Placement placement, Setting setting, @Nullable Node other) {
    if (placement.problem() != null) {
      return new Node(placement, placement.problem());
    }
    var job = new Job(placement, setting);
    try {
      return new Node(
          placement,
          tools.withSecrets() || !Specs.hasSecretInputs(placement.source().getSpec())
              ? job.plainly()
              : job.guessing(other));
    } catch (FailureException e) {
      return new Node(placement, job.explain(e.failure()));
    } catch (ApiException | SourceException e) {
      return new Node(placement, String.valueOf(e.getMessage()));
    }
  }

  /** The runs of one source. */
  private final class Job {
    private final Placement placement;
    private final KclSource source;
    private final Setting setting;
    private final Reading reading = new Reading();
    private final References references;
    private Redactor secrets = Redactor.NONE;
    private Node.Lists lists = Node.Lists.KNOWN;

    Job(Placement placement, Setting setting) {
      this.placement = placement;
      this.source = placement.source();
      this.setting = setting;
      References outer = setting.references(source);
      references =
          new References() {
            @Override
            public Optional<JsonNode> find(Kind kind, String name) {
              return renderedAbove(kind, name).or(() -> outer.find(kind, name));
            }

            @Override
            public Optional<JsonNode> find(Source.Flux flux) {
              return outer.find(flux);
            }
          };
    }

    /** A parent may render a child's ConfigMap or Secret together with the child. */
    private Optional<JsonNode> renderedAbove(Kind kind, String name) {
      ObjectId id =
          (kind == Kind.SECRET ? Resource.SECRETS : Resource.CONFIG_MAPS)
              .id(source.getMetadata().getNamespace(), name);
      return placement
          .ancestors()
          .filter(node -> node.cluster().equals(placement.home()))
          .flatMap(node -> Stream.ofNullable(node.manifests().get(id)))
          .<JsonNode>map(Manifest::object)
          .findFirst();
    }

    private Optional<JsonNode> knownSecret(String name) {
      return setting.isFiles()
          ? references.find(Kind.SECRET, name)
          : renderedAbove(Kind.SECRET, name);
    }

    Node.Run plainly() {
      Program program = load(references, setting.lookups());
      return run(program, program, Set.of());
    }

    Node.Run guessing(@Nullable Node other) {
      Set<String> secretKeys = other == null ? Set.of() : other.secretKeys();
      // With an empty list, a mistake in the code for its members would pass for their deletion.
      List<Guess> later =
          other != null && other.lists() == Node.Lists.MADE_UP
              ? List.of(Guess.ALL, Guess.DIGITS)
              : List.of(Guess.ALL, Guess.DIGITS, Guess.NOTHING);
      try {
        return guessing(Guess.NEEDED, secretKeys);
      } catch (FailureException first) {
        for (Guess guess : dependsOnValues(first.failure()) ? later : List.<Guess>of()) {
          try {
            return guessing(guess, secretKeys);
          } catch (FailureException _) {
            // The first failure is the one to report.
          }
        }
        throw first;
      }
    }

    /** Runs the program until it asks for no stand-in that it has not got. */
    private Node.Run guessing(Guess guess, Set<String> secretKeys) {
      var standIns = new StandIns(Map.of(), secretKeys, guess != Guess.NOTHING);
      for (int round = 1; ; round++) {
        Program loaded =
            load(
                standIns.over(references, this::knownSecret),
                standIns.over(
                    setting.lookups(),
                    setting.isFiles(),
                    source.getMetadata().getNamespace(),
                    () -> lists = guess == Guess.NOTHING ? Node.Lists.EMPTY : Node.Lists.MADE_UP));
        Program program = reading.watch(loaded);
        try {
          Node.Run run = run(loaded, program, standIns.keys());
          if (round == MAX_ROUNDS || next(standIns, guess, program).equals(standIns)) {
            return run;
          }
        } catch (FailureException e) {
          if (round == MAX_ROUNDS || next(standIns, guess, program).equals(standIns)) {
            throw e;
          }
        }
        standIns = next(standIns, guess, program);
      }
    }

    private StandIns next(StandIns last, Guess guess, Program program) {
      Map<String, String> options = new TreeMap<>(last.options());
      JsonNode arguments =
          Objects.requireNonNullElseGet(source.getSpec().arguments(), Json::object);
      if (guess != Guess.NOTHING && Specs.hasSecretArguments(source.getSpec())) {
        for (String name : reading.options()) {
          boolean given =
              name.equals("kiln")
                  || arguments.has(name)
                  || program.values().arguments().containsKey(name)
                  || program.values().lookups().containsKey(name);
          if (!given && (guess != Guess.NEEDED || !reading.hasDefault(name))) {
            options.put(
                name,
                guess == Guess.DIGITS ? StandIns.DIGITS : StandIns.value(name, reading.type(name)));
          }
        }
      }
      Set<String> keys = new TreeSet<>(last.keys());
      if (program.values().lookups().values().stream().anyMatch(Lookups.Answer::secret)) {
        keys.addAll(reading.dataKeys());
      }
      return new StandIns(options, keys, last.fillsLists());
    }

    private Program load(References named, Lookups.Reader lookups) {
      Loader loader =
          new Loader(
                  tools.sources(), Specs.changing(source, this::dropUnreadSecrets), named, lookups)
              .keychain(tools.keychain())
              .route(repository.route(placement))
              .maxAge(Repository.MAX_AGE);
      Decryption keys = tools.withSecrets() ? tools.keys() : Decryption.standIns();
      if (keys != null) {
        loader.keys(keys);
      }
      try {
        Program program = loader.load().with(draw);
        return tools.withSecrets() ? program : program.with(withoutStandIns(program.values()));
      } finally {
        secrets = tools.withSecrets() ? loader.redactor() : Redactor.NONE;
      }
    }

    /** Without the Secret of its login or its signers, a remote is fetched as the user. */
    private void dropUnreadSecrets(ObjectNode from) {
      for (JsonNode kind : from) {
        if (kind instanceof ObjectNode remote) {
          if (remote.has("secretRef") && !isRead(remote.path("secretRef"))) {
            remote.remove("secretRef");
          }
          if (remote.has("verify") && !isRead(remote.at("/verify/secretRef"))) {
            remote.remove("verify");
          }
        }
      }
    }

    private boolean isRead(JsonNode secretRef) {
      return tools.withSecrets()
          && references.find(Kind.SECRET, secretRef.path("name").asText()).isPresent();
    }

    /** Takes a program as it was loaded, and as it is watched. */
    private Node.Run run(Program loaded, Program program, Set<String> secretKeys) {
      Tree types = setting.types(source);
      Render render = recording(loaded, program, types).render(program);
      return new Node.Run(
          render,
          () -> renderer.taint(source, program, render, types, Limits.DEFAULT),
          source.getSpec().decryption() == null ? Map.of() : reading.encrypted(),
          secretKeys,
          lists);
    }

    /** Only a recording that holds is replayed in view of the watcher, which notes what is read. */
    private Recording recording(Program loaded, Program program, @Nullable Tree types) {
      Queue<Earlier> earlier =
          runs.computeIfAbsent(placement.key(), _ -> new ConcurrentLinkedQueue<>());
      return earlier.stream()
          .filter(run -> Objects.equals(run.types(), types))
          .filter(run -> run.recording().replay(source, loaded).isPresent())
          .flatMap(run -> run.recording().replay(source, program).stream())
          .findFirst()
          .orElseGet(() -> {
            Recording made = Recording.of(renderer, source, program, types, Limits.DEFAULT);
            earlier.add(new Earlier(made, types));
            return made;
          });
    }

    String explain(Failure failure) {
      return secrets.redact(failure.message()) + hint(failure);
    }

    private String hint(Failure failure) {
      if (setting.isFiles()
          && failure.message().matches("(?s).*cannot find the module `(k8s|crds)[.`].*")) {
        return "\nFor the cluster's types, run `kiln import -o DIR`, and add `--types DIR`.";
      } else if (dependsOnValues(failure)) {
        return tools.withSecrets() || !Specs.hasSecretInputs(source.getSpec())
            ? ""
            : "\nIt ran with stand-ins for its secrets. On a trusted branch, --with-secrets gives the real ones.";
      } else if (setting.isFiles() && failure.message().contains(" does not exist")) {
        return "\nWith no cluster, give the object in a file of -f.";
      }
      return !placement.trusted() && failure.message().contains("requires authentication")
          ? "\nA plan sends a login only to a URL that the base names."
          : "";
    }
  }

  private static boolean dependsOnValues(Failure failure) {
    return failure.reason() == Reason.EVALUATION_ERROR
        || failure.reason() == Reason.INVALID_MANIFEST;
  }

  /** The values of {@code argumentsFrom} are masked, as in a diff, but a stand-in tells nothing. */
  private static Redactor withoutStandIns(Values values) {
    Map<String, String> real = new HashMap<>(values.arguments());
    real.keySet().removeAll(values.secretArguments());
    return Redactor.NONE.with(real.values());
  }
}
