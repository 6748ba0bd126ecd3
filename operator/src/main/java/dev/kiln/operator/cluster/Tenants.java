package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The service accounts that sources act as. Nothing here ever falls back to the operator's own. */
public final class Tenants {
  private static final Logger LOG = LoggerFactory.getLogger(Tenants.class);
  private static final Duration SETTLING = Duration.ofSeconds(2);

  private final ApiServer operator;
  private final String defaultRole;
  private final InstantSource clock;
  private final Map<String, Binding> bindings = new ConcurrentHashMap<>();

  /**
   * Takes the ClusterRole that {@code kiln-tenant} is bound to; if empty, there is no such account.
   */
  public Tenants(ApiServer operator, String defaultRole, InstantSource clock) {
    this.clock = clock;
    this.operator = operator;
    this.defaultRole = defaultRole;
  }

  /**
   * Returns the API server as a source's service account sees it.
   *
   * @throws FailureException if there is no such account
   */
  public Account.Login login(KclSource source) {
    String namespace = source.getMetadata().getNamespace();
    String name = source.getSpec().serviceAccountName();
    if (name == null && defaultRole.isEmpty()) {
      throw Failure.permanent(
              Reason.FORBIDDEN,
              "spec.serviceAccountName is required, as the operator has no --default-role")
          .exception();
    }
    if (name == null) {
      Instant settle = bindings.computeIfAbsent(namespace, Binding::new).ensure();
      return new Account.Login(
          operator.asServiceAccount(namespace, Names.DEFAULT_SERVICE_ACCOUNT), settle);
    }
    ApiServer server =
        existing(source)
            .orElseThrow(() ->
                Failure.temporary(
                        Reason.FORBIDDEN,
                        "the service account " + namespace + "/" + name + " does not exist")
                    .exception());
    return new Account.Login(server, Instant.MIN);
  }

  /** Returns the server as a source's account sees it, if that account exists. Nothing is made. */
  public Optional<ApiServer> existing(KclSource source) {
    String namespace = source.getMetadata().getNamespace();
    String name =
        Objects.requireNonNullElse(
            source.getSpec().serviceAccountName(), Names.DEFAULT_SERVICE_ACCOUNT);
    // Impersonation works for an account that is gone, but deleting one must end its rights.
    return operator
        .get(Resource.SERVICE_ACCOUNTS.path(namespace, name))
        .map(_ -> operator.asServiceAccount(namespace, name));
  }

  /** Has the default account of a namespace made again when it is next needed. */
  public void forget(String namespace) {
    bindings.remove(namespace);
  }

  private final class Binding {
    private final String namespace;
    private Instant settles = Instant.MIN;

    Binding(String namespace) {
      this.namespace = namespace;
    }

    /** Returns the time by which the API server's authorizer knows of the binding. */
    synchronized Instant ensure() {
      if (settles.equals(Instant.MIN)) {
        try {
          operator.apply(path(Resource.SERVICE_ACCOUNTS), object(Resource.SERVICE_ACCOUNTS), false);
          // A creation time is in whole seconds.
          Instant created =
              Instant.parse(Json.metadata(bind(), "creationTimestamp")).plusSeconds(1);
          Instant now = clock.instant();
          settles = (created.isBefore(now) ? created : now).plus(SETTLING);
        } catch (ApiException e) {
          if (e.is(Refusal.Temporary.class)) {
            throw e;
          }
          throw cannotBind(e.getMessage());
        }
      }
      return settles;
    }

    private ObjectNode bind() {
      ObjectNode binding = object(Resource.ROLE_BINDINGS);
      binding
          .putObject("roleRef")
          .put("apiGroup", ObjectId.RBAC)
          .put("kind", "ClusterRole")
          .put("name", defaultRole);
      binding
          .putArray("subjects")
          .addObject()
          .put("kind", "ServiceAccount")
          .put("name", Names.DEFAULT_SERVICE_ACCOUNT)
          .put("namespace", namespace);
      String path = path(Resource.ROLE_BINDINGS);
      try {
        return operator.apply(path, binding, false);
      } catch (ApiException e) {
        if (!e.is(Refusal.Immutable.class)) {
          throw e;
        }
        return rebind(path, binding);
      }
    }

    /** A binding's role cannot be changed, so one to another role has to make way. */
    private ObjectNode rebind(String path, ObjectNode binding) {
      if (operator.find(Resource.CLUSTER_ROLES, "", defaultRole).isMissingNode()) {
        throw cannotBind("it does not exist, so the present binding is kept; check --default-role");
      }
      JsonNode old =
          operator
              .find(Resource.ROLE_BINDINGS, namespace, Names.DEFAULT_SERVICE_ACCOUNT)
              .path("roleRef");
      LOG.warn(
          "rebinding {}/{} from the {} {} to the ClusterRole {}; operators that share a namespace must have the same --default-role",
          namespace,
          Names.DEFAULT_SERVICE_ACCOUNT,
          old.path("kind").asText(),
          old.path("name").asText(),
          defaultRole);
      operator.delete(path, Json.object());
      return operator.apply(path, binding, false);
    }

    private FailureException cannotBind(String why) {
      return Failure.temporary(
              Reason.FORBIDDEN,
              "cannot bind %s/%s to the ClusterRole %s: %s"
                  .formatted(namespace, Names.DEFAULT_SERVICE_ACCOUNT, defaultRole, why))
          .exception();
    }

    private String path(Resource resource) {
      return resource.path(namespace, Names.DEFAULT_SERVICE_ACCOUNT);
    }

    private ObjectNode object(Resource resource) {
      ObjectNode object =
          Json.object().put("apiVersion", resource.apiVersion()).put("kind", resource.kind());
      object
          .putObject("metadata")
          .put("name", Names.DEFAULT_SERVICE_ACCOUNT)
          .putObject("labels")
          .put("app.kubernetes.io/managed-by", "kiln");
      return object;
    }
  }
}
