package dev.kiln.crds;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where files come from. Exactly one field is set. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
    value =
        "[has(self.inline), has(self.configMap), has(self.git), has(self.oci), has(self.flux), has(self.helm)].exists_one(x, x)",
    message = "set exactly one of inline, configMap, git, oci, flux and helm")
public record Source(
    @JsonPropertyDescription("KCL text, mounted as main.k.") @Nullable String inline,
    @JsonPropertyDescription(
            "A ConfigMap of this namespace. Each key is a file, and a binaryData key that ends in .tar.gz or .tgz is unpacked. It is watched.")
        @Nullable ConfigMap configMap,
    @JsonPropertyDescription("A git repository.") @Nullable Git git,
    @JsonPropertyDescription("An OCI artifact, as `kcl mod push` makes it.") @Nullable Oci oci,
    @JsonPropertyDescription("The artifact of a Flux source of this namespace. It is watched.")
        @Nullable Flux flux,
    @JsonPropertyDescription(
            "For a mount: a Helm chart, which helm.template takes by the mount's name.")
        @Nullable Helm helm) {

  /** A ConfigMap whose keys are files. */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  public record ConfigMap(
      @Required @Size(min = 1, max = 253) @JsonPropertyDescription("The ConfigMap's name.")
          String name,
      @JsonPropertyDescription(
              "The keys to mount, and where. Default: every key, under its own name.")
          List<Item> items) {
    public ConfigMap {
      items = Absent.list(items);
    }
  }

  /** Where one key of a ConfigMap is mounted. */
  public record Item(
      @Required @Size(min = 1) @JsonPropertyDescription("The key.") String key,
      @Required
          @Size(min = 1)
          @JsonPropertyDescription("The file's path, or for an archive the folder to unpack it in.")
          String path) {}

  /** A git repository. */
  @JsonInclude(JsonInclude.Include.NON_DEFAULT)
  public record Git(
      @Required
          @Size(max = 2048)
          @Pattern("^((https?|ssh|git)://|[A-Za-z0-9._-]+@[A-Za-z0-9.-]+:).+$")
          @JsonPropertyDescription("An https, http, ssh or git URL.")
          String url,
      @JsonPropertyDescription("What to check out. Default: the remote's HEAD.")
          @Nullable GitRef ref,
      @JsonPropertyDescription(
              "A Secret with username and password, bearerToken, the keys of a GitHub App, or identity and known_hosts; and ca.crt for a private CA.")
          @Nullable SecretRef secretRef,
      @JsonPropertyDescription("Whether to fetch submodules too.") boolean recurseSubmodules,
      @JsonPropertyDescription("Whose signature a revision needs.") @Nullable Verify verify) {}

  /** Whose signature a revision needs. */
  public record Verify(
      @Required
          @JsonPropertyDescription("A Secret of public keys: *.asc for OpenPGP, and *.sshpub.")
          SecretRef secretRef) {}

  /** A revision of a git repository. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  @ValidationRule(
      value =
          "[has(self.branch), has(self.tag), has(self.semver), has(self.commit)].filter(x, x).size() <= 1",
      message = "set only one of branch, tag, semver and commit")
  @ValidationRule(
      value = "!has(self.tagPrefix) || has(self.semver)",
      message = "tagPrefix needs semver")
  public record GitRef(
      @Size(min = 1) @JsonPropertyDescription("A branch.") @Nullable String branch,
      @Size(min = 1) @JsonPropertyDescription("A tag.") @Nullable String tag,
      @Size(min = 1)
          @JsonPropertyDescription("A range, such as 1.x. The highest tag in it is used.")
          @Nullable String semver,
      @Pattern("^[0-9a-fA-F]{7,40}$") @JsonPropertyDescription("A commit id.")
          @Nullable String commit,
      @Size(min = 1, max = 256)
          @JsonPropertyDescription(
              "With semver: only tags that start so, such as web/, are read, without the prefix.")
          @Nullable String tagPrefix) {}

  /** An artifact in an OCI registry. */
  @JsonInclude(JsonInclude.Include.NON_DEFAULT)
  public record Oci(
      @Required
          @Size(max = 2048)
          @Pattern("^oci://.+$")
          @JsonPropertyDescription("The repository, as oci://host/name.")
          String url,
      @JsonPropertyDescription("What to pull. Default: the tag latest.") @Nullable OciRef ref,
      @JsonPropertyDescription("A Secret with .dockerconfigjson; and ca.crt for a private CA.")
          @Nullable SecretRef secretRef,
      @JsonPropertyDescription("Whether to use plain HTTP.") boolean insecure) {}

  /** A version of an OCI artifact. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  @ValidationRule(
      value = "[has(self.tag), has(self.semver), has(self.digest)].filter(x, x).size() <= 1",
      message = "set only one of tag, semver and digest")
  public record OciRef(
      @Size(min = 1) @JsonPropertyDescription("A tag.") @Nullable String tag,
      @Size(min = 1)
          @JsonPropertyDescription("A range, such as 1.x. The highest tag in it is used.")
          @Nullable String semver,
      @Pattern("^sha256:[0-9a-f]{64}$") @JsonPropertyDescription("A manifest's digest.")
          @Nullable String digest) {}

  /** A source of Flux. */
  public record Flux(
      @Required
          @Pattern("^(GitRepository|OCIRepository|Bucket|ExternalArtifact)$")
          @JsonPropertyDescription("GitRepository, OCIRepository, Bucket or ExternalArtifact.")
          String kind,
      @Required @Size(min = 1, max = 253) @JsonPropertyDescription("Its name, in this namespace.")
          String name) {}

  /** A Helm chart. */
  @JsonInclude(JsonInclude.Include.NON_DEFAULT)
  public record Helm(
      @Required
          @Size(max = 2048)
          @Pattern("^(https?|oci)://.+$")
          @JsonPropertyDescription(
              "A chart repository, or oci://host/path without the chart's name.")
          String url,
      @Required @Size(min = 1, max = 253) @JsonPropertyDescription("The chart's name.")
          String chart,
      @Size(min = 1, max = 256)
          @JsonPropertyDescription("A version, or a range such as 4.x. Default: the highest.")
          @Nullable String version,
      @JsonPropertyDescription(
              "A Secret with username and password, or .dockerconfigjson; and ca.crt for a private CA.")
          @Nullable SecretRef secretRef,
      @JsonPropertyDescription("Whether to use plain HTTP for a registry.") boolean insecure) {}

  /** A Secret of the KclSource's namespace. */
  public record SecretRef(
      @Required @Size(min = 1, max = 253) @JsonPropertyDescription("The Secret's name.")
          String name) {}
}
