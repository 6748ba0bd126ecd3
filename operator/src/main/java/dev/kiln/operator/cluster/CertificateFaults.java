package dev.kiln.operator.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.internal.SSLUtils;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.Base64;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Says which certificate or key of a kubeconfig cannot be used. It quotes none of them. */
final class CertificateFaults {
  private CertificateFaults() {}

  static Optional<String> ofAuthority(Config config) {
    return config.isTrustCerts()
        ? Optional.empty()
        : certificate("certificate-authority", config.getCaCertData(), config.getCaCertFile());
  }

  static Optional<String> ofClient(Config config) {
    return certificate("client-certificate", config.getClientCertData(), config.getClientCertFile())
        .or(() -> key(config));
  }

  private static Optional<String> certificate(
      String field, @Nullable String data, @Nullable String file) {
    try {
      byte[] bytes;
      if (data != null && !data.isEmpty()) {
        bytes =
            data.contains("-----") ? data.getBytes(UTF_8) : Base64.getMimeDecoder().decode(data);
      } else if (file != null && !file.isEmpty()) {
        bytes = Files.readAllBytes(Path.of(file));
      } else {
        return Optional.empty();
      }
      CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(bytes));
      return Optional.empty();
    } catch (IOException | CertificateException | IllegalArgumentException _) {
      return Optional.of(fault(field, data, file, "certificate"));
    }
  }

  private static Optional<String> key(Config config) {
    try {
      SSLUtils.keyManagers(config);
      return Optional.empty();
    } catch (IOException | GeneralSecurityException | RuntimeException _) {
      return Optional.of(
          fault(
              "client-key",
              config.getClientKeyData(),
              config.getClientKeyFile(),
              "unencrypted private key"));
    }
  }

  private static String fault(
      String field, @Nullable String data, @Nullable String file, String wanted) {
    if ((data != null && !data.isEmpty()) || file == null) {
      return "the kubeconfig's %s-data is no %s in PEM, encoded in base64".formatted(field, wanted);
    }
    Path path = Path.of(file);
    String why =
        !Files.exists(path)
            ? "does not exist"
            : Files.isReadable(path) ? "holds no " + wanted + " in PEM" : "may not be read";
    return "the kubeconfig's %s, %s, %s".formatted(field, file, why);
  }
}
