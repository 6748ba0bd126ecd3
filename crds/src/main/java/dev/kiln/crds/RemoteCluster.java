package dev.kiln.crds;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.Map;

/** The cluster that the inventory of a source with a kubeconfig is about. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record RemoteCluster(
    @JsonPropertyDescription("The address at which it was last reached.") String server,
    @JsonPropertyDescription("The UID of its kube-system, if Kiln may read that.") String id,
    @JsonPropertyDescription("The UID of kube-system in the KclSource's own cluster.") String home,
    @JsonPropertyDescription("A digest of the address and the credentials.") String access,
    @JsonPropertyDescription(
            "The UIDs of a few objects of the inventory, by which the cluster is known too.")
        Map<String, String> witnesses) {
  public RemoteCluster {
    server = Absent.or(server, "");
    id = Absent.or(id, "");
    home = Absent.or(home, "");
    access = Absent.or(access, "");
    witnesses = Absent.map(witnesses);
  }

  public RemoteCluster with(Map<String, String> others) {
    return new RemoteCluster(server, id, home, access, others);
  }
}
