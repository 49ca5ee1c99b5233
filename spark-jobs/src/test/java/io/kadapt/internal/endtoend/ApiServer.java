package io.kadapt.internal.endtoend;

import static io.kadapt.internal.endtoend.Installation.WORK;
import static io.kadapt.internal.endtoend.Server.HOST;
import static io.kadapt.internal.endtoend.Server.freePort;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** Kubernetes' API server on etcd. It validates and stores objects, but no node runs its pods. */
final class ApiServer implements AutoCloseable {
  private static final String ADMIN = "made-up-admin";
  private static final String DRIVER = "made-up-driver";

  private final Path home = Files.createTempDirectory(WORK.getParent(), "kubernetes");
  private final int port = freePort();
  private final Server etcd;
  private final Server api;
  private final HttpClient http;

  ApiServer() throws IOException, GeneralSecurityException {
    int etcdPort = freePort();
    String clients = "http://" + HOST + ":" + etcdPort;
    String peers = "http://" + HOST + ":" + freePort();
    etcd =
        Server.start(
            etcdPort,
            Map.of(),
            List.of(
                "" + Server.installed("servers/bin/etcd"),
                "--data-dir=" + home.resolve("etcd"),
                "--listen-client-urls=" + clients,
                "--advertise-client-urls=" + clients,
                "--listen-peer-urls=" + peers,
                "--initial-advertise-peer-urls=" + peers,
                "--initial-cluster=default=" + peers));
    byte[] key = KeyPairGenerator.getInstance("RSA").generateKeyPair().getPrivate().getEncoded();
    Path signing =
        Files.writeString(
            home.resolve("signing.pem"),
            "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
                .formatted("PRIVATE KEY", Base64.getMimeEncoder().encodeToString(key)));
    Path users =
        Files.writeString(
            home.resolve("users.csv"),
            ADMIN
                + ",admin,1,system:masters\n"
                + DRIVER
                + ",system:serviceaccount:default:kadapt,2\n");
    api =
        Server.start(
            port,
            Map.of(),
            List.of(
                "" + Server.installed("servers/bin/kube-apiserver"),
                "--bind-address=" + HOST,
                "--advertise-address=" + HOST,
                "--endpoint-reconciler-type=none",
                "--secure-port=" + port,
                "--cert-dir=" + home,
                "--etcd-servers=" + clients,
                "--watch-cache=false",
                "--authorization-mode=RBAC",
                "--token-auth-file=" + users,
                "--service-cluster-ip-range=10.0.0.0/24",
                "--service-account-issuer=" + url(),
                "--service-account-key-file=" + signing,
                "--service-account-signing-key-file=" + signing));
    http = HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).sslContext(trust()).build();
    Installation.waitFor(() -> get("/api/v1/namespaces").contains("\"default\""));
  }

  String url() {
    return "https://" + HOST + ":" + port;
  }

  /** Signs a client in as the account of submit/kubernetes-account.yaml, and as nothing else. */
  Map<String, String> environment() throws IOException {
    Path config =
        Files.writeString(
            home.resolve("kubeconfig"),
            """
            apiVersion: v1
            kind: Config
            current-context: test
            contexts: [{name: test, context: {cluster: test, user: test, namespace: default}}]
            clusters: [{name: test, cluster: {server: "%s", certificate-authority: apiserver.crt}}]
            users: [{name: test, user: {token: %s}}]
            """
                .formatted(url(), DRIVER));
    return Map.of("KUBECONFIG", config.toString(), "KUBERNETES_AUTH_TRYSERVICEACCOUNT", "false");
  }

  String get(String path) throws IOException, InterruptedException {
    return http.send(request(path).build(), BodyHandlers.ofString()).body();
  }

  /** Creates each object of a manifest. An unknown field is an error. */
  void create(Path manifest) throws IOException, InterruptedException {
    for (String object : Files.readString(manifest).split("(?m)^---$", -1)) {
      String version = object.replaceFirst("(?sm).*?^apiVersion: (\\S+).*", "$1");
      String kind = object.replaceFirst("(?sm).*?^kind: (\\S+).*", "$1");
      String path =
          "/%s/%s/namespaces/default/%ss?fieldValidation=Strict"
              .formatted(
                  version.equals("v1") ? "api" : "apis", version, kind.toLowerCase(Locale.ROOT));
      HttpResponse<String> answer =
          http.send(
              request(path)
                  .header("Content-Type", "application/yaml")
                  .POST(HttpRequest.BodyPublishers.ofString(object))
                  .build(),
              BodyHandlers.ofString());
      assertThat(answer.statusCode()).as(answer.body()).isEqualTo(201);
    }
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create(url() + path))
        .header("Authorization", "Bearer " + ADMIN);
  }

  private SSLContext trust() throws IOException, GeneralSecurityException {
    KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
    trusted.load(null, null);
    try (InputStream chain = Files.newInputStream(home.resolve("apiserver.crt"))) {
      for (Certificate one : CertificateFactory.getInstance("X.509").generateCertificates(chain)) {
        trusted.setCertificateEntry("certificate " + trusted.size(), one);
      }
    }
    TrustManagerFactory managers = TrustManagerFactory.getInstance("PKIX");
    managers.init(trusted);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, managers.getTrustManagers(), null);
    return context;
  }

  @Override
  public void close() {
    api.close();
    etcd.close();
  }
}
