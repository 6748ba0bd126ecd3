package dev.kiln.crds;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.crd.generator.annotation.PreserveUnknownFields;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.IntOrString;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A program, and how to apply what it renders. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
@ValidationRule(
    value = "!has(self.module) || !has(self.files) || self.files.size() == 0",
    message = "set either module or files")
@ValidationRule(
    value = "!has(self.source.helm)",
    message = "a Helm chart is no program; name it in mounts")
public record KclSourceSpec(
    @Required @JsonPropertyDescription("Where the program comes from.") Source source,
    @Size(max = 1024)
        @ValidationRule(value = Mount.INSIDE, message = Mount.INSIDE_MESSAGE)
        @JsonPropertyDescription("The program's folder in the source. Default: its root.")
        String path,
    @JsonPropertyDescription(
            "Entry files, relative to path. Default: those of kcl.yaml, else [profile] entries of kcl.mod, else the folder's .k files.")
        List<String> files,
    @Pattern(Mount.DOTTED)
        @JsonPropertyDescription("Instead of files: a module whose main lambda gives the result.")
        @Nullable String module,
    @Size(max = 32)
        @ValidationRule(
            value = "self.all(a, self.exists_one(b, a.name == b.name))",
            message = "each mount needs a name of its own")
        @JsonPropertyDescription(
            "More trees, imported by name. A mount wins over a kcl.mod dependency of that name.")
        List<Mount> mounts,
    @JsonPropertyDescription(
            "Folders of the source, searched in order for imports that nothing else resolves.")
        List<String> modulePaths,
    @PreserveUnknownFields
        @JsonPropertyDescription(
            "Any JSON of up to 500 levels, by name: what option(\"name\") returns.")
        @Nullable JsonNode arguments,
    @JsonPropertyDescription(
            "ConfigMaps and Secrets whose keys are string arguments. Later entries win, and arguments wins over all. They are watched.")
        List<ArgumentsFrom> argumentsFrom,
    @Size(max = 32)
        @ValidationRule(
            value = "self.all(a, self.exists_one(b, a.name == b.name))",
            message = "each lookup needs a name of its own")
        @JsonPropertyDescription(
            "Objects of the cluster that are arguments. They are read as the service account, and watched.")
        List<Lookup> lookups,
    @JsonPropertyDescription("The keys with which file.read decrypts SOPS files.")
        @Nullable Decryption decryption,
    @JsonPropertyDescription("Settings files, as kcl run -Y.") List<String> settings,
    @JsonPropertyDescription("Overrides, as kcl run -O.") List<String> overrides,
    @JsonPropertyDescription("Path selectors, as kcl run -S.") List<String> selectors,
    @Size(max = 63)
        @Pattern("^[a-z0-9]([-a-z0-9]*[a-z0-9])?$")
        @JsonPropertyDescription(
            "The namespace of namespaced objects that name none. Default: the KclSource's own.")
        @Nullable String targetNamespace,
    @JsonPropertyDescription("Labels and annotations for every object.")
        @Nullable CommonMetadata commonMetadata,
    @Size(max = 253)
        @Pattern("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
        @JsonPropertyDescription(
            "The service account of this namespace that applies the objects. With kubeConfig, it is impersonated in that cluster. Default: kiln-tenant, which Kiln binds to its default role in this namespace.")
        @Nullable String serviceAccountName,
    @JsonPropertyDescription("The cluster that the objects go to. Default: the KclSource's own.")
        @Nullable KubeConfig kubeConfig,
    @Default("1m")
        @ValidationRule(value = "duration(self) >= duration('1s')", message = "must be at least 1s")
        @Size(max = 64)
        @Pattern(Durations.PATTERN)
        @JsonPropertyDescription("How often git and OCI are polled. Nothing else waits for it.")
        String interval,
    @Default("true") @JsonPropertyDescription("Whether to delete what is no longer rendered.")
        Boolean prune,
    @Default("\"50%\"")
        @ValidationRule(
            value =
                "type(self) == int ? self >= 0 && self <= 2147483647 : self.matches('^([0-9]{1,9}|(100|[1-9]?[0-9])%)$')",
            message = "must be a count up to 2147483647, or a percentage from 0% to 100%")
        @JsonPropertyDescription(
            "The most deletions that go ahead without approval: a count, or a percentage of the inventory. A percentage never holds five deletions or fewer.")
        IntOrString maxPrune,
    @Default("Delete")
        @JsonPropertyDescription("What becomes of the objects when the KclSource is deleted.")
        DeletionPolicy deletionPolicy,
    @Default("Correct") @JsonPropertyDescription("What to do when someone else changes an object.")
        Drift drift,
    @JsonPropertyDescription("Fields that are set on creation, then left to others.")
        List<IgnoreFields> ignoreFields,
    @Default("Automatic")
        @JsonPropertyDescription(
            "Manual publishes each plan in status.plan, and waits for its id in the annotation kiln.dev/approved.")
        Approval approval,
    @Default("false")
        @JsonProperty("wait")
        @JsonPropertyDescription("Whether Ready waits for the objects to be healthy.")
        boolean waitForHealth,
    @Default("5m")
        @Size(max = 64)
        @Pattern(Durations.PATTERN)
        @JsonPropertyDescription("How long objects may take to become healthy.")
        String timeout,
    @JsonPropertyDescription(
            "Health rules in CEL, which take the place of the built-in ones for their kinds.")
        List<HealthCheck> healthChecks,
    @JsonPropertyDescription(
            "KclSources that must be Ready before a revision of this one is applied.")
        List<Dependency> dependsOn,
    @Default("Hold")
        @JsonPropertyDescription(
            "What to do when a release fails in the middle or is not healthy in time. Rollback goes back to the last good release, and implies wait.")
        OnFailure onFailure,
    @Default("3")
        @Min(0)
        @Max(50)
        @JsonPropertyDescription("How many earlier releases are kept. With 0, none is stored.")
        Integer releaseLimit,
    @Size(max = 32)
        @JsonPropertyDescription(
            "When new releases may begin. Deny wins. Drift is always corrected.")
        List<Window> windows,
    @Size(max = 16)
        @JsonProperty("notify")
        @JsonPropertyDescription("Where to report what happens.")
        List<Receiver> receivers,
    @Default("false") @JsonPropertyDescription("Whether to change nothing.") boolean suspend) {

  /** Fills in the defaults. */
  public KclSourceSpec {
    source = Absent.or(source, new Source(null, null, null, null, null, null));
    path = Absent.or(path, "");
    files = Absent.list(files);
    mounts = Absent.list(mounts);
    modulePaths = Absent.list(modulePaths);
    argumentsFrom = Absent.list(argumentsFrom);
    lookups = Absent.list(lookups);
    settings = Absent.list(settings);
    overrides = Absent.list(overrides);
    selectors = Absent.list(selectors);
    interval = Absent.or(interval, "1m");
    prune = Absent.or(prune, true);
    maxPrune = Absent.or(maxPrune, new IntOrString("50%"));
    deletionPolicy = Absent.or(deletionPolicy, DeletionPolicy.DELETE);
    drift = Absent.or(drift, Drift.CORRECT);
    ignoreFields = Absent.list(ignoreFields);
    approval = Absent.or(approval, Approval.AUTOMATIC);
    timeout = Absent.or(timeout, "5m");
    healthChecks = Absent.list(healthChecks);
    dependsOn = Absent.list(dependsOn);
    onFailure = Absent.or(onFailure, OnFailure.HOLD);
    releaseLimit = Absent.or(releaseLimit, 3);
    windows = Absent.list(windows);
    receivers = Absent.list(receivers);
  }

  /** Another tree, imported by name. */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  public record Mount(
      @Required
          @Size(max = 128)
          @Pattern(DOTTED)
          @JsonPropertyDescription(
              "The name that programs import: KCL identifiers, joined by dots.")
          String name,
      @Required @JsonPropertyDescription("Where the files come from.") Source source,
      @Size(max = 1024)
          @ValidationRule(value = INSIDE, message = INSIDE_MESSAGE)
          @JsonPropertyDescription("The package's folder in that source. Default: its root.")
          String path) {
    static final String DOTTED = "^[A-Za-z_][A-Za-z0-9_]*([.][A-Za-z_][A-Za-z0-9_]*)*$";
    static final String INSIDE = "self != '..' && !self.startsWith('../')";
    static final String INSIDE_MESSAGE = "must stay inside the source";

    public Mount {
      path = Absent.or(path, "");
    }
  }

  /** A ConfigMap or Secret whose keys are arguments. */
  public record ArgumentsFrom(
      @Required @JsonPropertyDescription("ConfigMap or Secret.") Kind kind,
      @Required @Size(min = 1, max = 253) @JsonPropertyDescription("Its name, in this namespace.")
          String name,
      @JsonPropertyDescription("Whether it may be missing.") boolean optional) {

    /** The kinds that hold arguments. */
    public enum Kind {
      @JsonProperty("ConfigMap")
      CONFIG_MAP,
      @JsonProperty("Secret")
      SECRET
    }
  }

  /** Another cluster, and the identity that Kiln has there. */
  public record KubeConfig(
      @Required @JsonPropertyDescription("A Secret of this namespace that holds a kubeconfig.")
          SecretKey secretRef) {}

  /** One entry of a Secret. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record SecretKey(
      @Required @Size(min = 1, max = 253) @JsonPropertyDescription("The Secret's name.")
          String name,
      @Size(min = 1, max = 253)
          @JsonPropertyDescription("The entry. Default: value, else value.yaml.")
          @Nullable String key) {}

  /** The keys of SOPS files. */
  public record Decryption(
      @Required
          @JsonPropertyDescription("A Secret whose keys that end in .agekey are age identities.")
          Source.SecretRef secretRef) {}

  /** Labels and annotations for every object. */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  public record CommonMetadata(
      @JsonPropertyDescription("Labels. They win over the program's.") Map<String, String> labels,
      @JsonPropertyDescription("Annotations. They win over the program's.")
          Map<String, String> annotations) {
    public CommonMetadata {
      labels = Absent.map(labels);
      annotations = Absent.map(annotations);
    }
  }

  /** Fields that are set on creation, then left to others. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record IgnoreFields(
      @JsonPropertyDescription("The objects' API group; empty for the core group. Default: any.")
          @Nullable String group,
      @JsonPropertyDescription("The objects' kind. Default: any.") @Nullable String kind,
      @JsonPropertyDescription("The objects' name. Default: any.") @Nullable String name,
      @Required @Size(min = 1) @JsonPropertyDescription("JSON pointers, such as /spec/replicas.")
          List<String> paths) {
    public IgnoreFields {
      paths = Absent.list(paths);
    }
  }

  /** When objects of one kind are healthy. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record HealthCheck(
      @Required @JsonPropertyDescription("The objects' apiVersion. Only its group is compared.")
          String apiVersion,
      @Required @JsonPropertyDescription("The objects' kind.") String kind,
      @Required
          @Size(min = 1, max = 4096)
          @JsonPropertyDescription(
              "CEL that is true when the object is healthy. It sees the object's top-level fields by name, and the whole as self.")
          String current,
      @Size(min = 1, max = 4096)
          @JsonPropertyDescription("CEL that is true when the object has failed.")
          @Nullable String failed) {}

  /** A KclSource that must be Ready first. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record Dependency(
      @Required @Size(min = 1, max = 253) @JsonPropertyDescription("Its name.") String name,
      @Size(min = 1, max = 63) @JsonPropertyDescription("Its namespace. Default: this one.")
          @Nullable String namespace) {}

  /** What becomes of the objects when their KclSource is deleted. */
  public enum DeletionPolicy {
    @JsonProperty("Delete")
    DELETE,
    @JsonProperty("Orphan")
    ORPHAN
  }

  /** What to do when someone else changes an object. */
  public enum Drift {
    @JsonProperty("Correct")
    CORRECT,
    @JsonProperty("Report")
    REPORT,
    @JsonProperty("Ignore")
    IGNORE
  }

  /** What to do when a release fails. */
  public enum OnFailure {
    @JsonProperty("Hold")
    HOLD,
    @JsonProperty("Rollback")
    ROLLBACK
  }

  /** Whether a plan waits for a person. */
  public enum Approval {
    @JsonProperty("Automatic")
    AUTOMATIC,
    @JsonProperty("Manual")
    MANUAL
  }
}
