package dev.kiln.e2e.rig;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A self-signed certificate for 127.0.0.1, and a context that both serves and trusts it. */
public record Tls(Path certificate, Path key, Path publicKey, SSLContext context) {
  private static final String PASSWORD = "changeit";

  static Tls create(Path folder) {
    return Io.get(() -> {
      Path file = folder.resolve("tls.p12");
      String flags =
          "-genkeypair -alias tls -keyalg EC -groupname secp256r1 -dname CN=kiln-test"
              + " -ext san=ip:127.0.0.1 -startdate -1d -keystore tls.p12 -storepass "
              + PASSWORD;
      new Shell(folder).run(Shell.words(List.of(Program.ofJdk("keytool")), flags.split(" "))).ok();
      KeyStore store = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
      var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      keys.init(store, PASSWORD.toCharArray());
      var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
      return new Tls(
          pem(folder.resolve("tls.crt"), "CERTIFICATE", store.getCertificate("tls").getEncoded()),
          pem(
              folder.resolve("tls.key"),
              "PRIVATE KEY",
              store.getKey("tls", PASSWORD.toCharArray()).getEncoded()),
          pem(
              folder.resolve("tls.pub"),
              "PUBLIC KEY",
              store.getCertificate("tls").getPublicKey().getEncoded()),
          context);
    });
  }

  private static Path pem(Path file, String type, byte[] der) throws IOException {
    return Files.writeString(
        file,
        "-----BEGIN %s-----\n%s\n-----END %1$s-----\n"
            .formatted(type, Base64.getMimeEncoder().encodeToString(der)));
  }
}
