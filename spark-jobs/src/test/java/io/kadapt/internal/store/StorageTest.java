package io.kadapt.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kadapt.internal.learn.Example;
import io.kadapt.model.InvalidInputException;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StorageTest {
  private Location folder;

  @BeforeEach
  void locate(@TempDir Path temporary) {
    folder = Location.of(temporary.resolve("a b%20 é").toString());
  }

  @Test
  void aSecondCommitChangesNothingAndLeavesNoFile() {
    folder.child("unit:1").commit(new byte[] {1});
    folder.child("unit:1").commit(new byte[] {2});
    assertThat(folder.child("unit:1").read()).containsExactly(1);
    assertThat(new File(folder.toString()).list()).containsExactly("unit:1");
    assertThat(Location.ofInput(folder.toString())).isEqualTo(folder);
  }

  @Test
  void aFolderWithWorkRefusesOtherSettingsAndNamesEachDifference() {
    StageFolder stage = new StageFolder(folder);
    stage.claim(Map.of("k", "2", "seed", "1", "size", "9"));
    folder.child("unit").commit(new byte[0]);
    stage.claim(Map.of("k", "2", "seed", "1", "size", "9", "addedLater", "0"));
    assertThatThrownBy(() -> stage.claim(Map.of("k", "3", "seed", "4", "size", "9")))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(": k was 2 and is now 3; seed was 1 and is now 4.");
  }

  @Test
  void aFolderWithoutWorkTakesOtherSettings() {
    StageFolder stage = new StageFolder(folder);
    stage.claim(Map.of("k", "2"));
    stage.claim(Map.of("k", "3"));
    folder.child("unit").commit(new byte[0]);
    assertThatThrownBy(() -> stage.claim(Map.of("k", "2"))).hasMessageContaining("k was 3");
  }

  @Test
  void aFolderOfOtherFilesIsLeftAlone() {
    folder.child("notes.txt").commit(new byte[0]);
    assertThatThrownBy(() -> new StageFolder(folder).claim(Map.of()))
        .hasMessageContaining("did not write");
    assertThat(folder.list()).hasSize(1);
  }

  @Test
  void aManifestFromALaterReleaseOrOfAnotherKindIsRefused() {
    new StageFolder(folder).finish(new StageFolder.Header(DatasetManifest.FORMAT, 99));
    assertThatThrownBy(() -> DatasetManifest.read(folder)).hasMessageContaining("version 99");
    assertThatThrownBy(() -> ModelManifest.read(folder))
        .hasMessageContaining("holds a kadapt-dataset");
  }

  @Test
  void rowsComeBackWithTheChosenFeatures() {
    Example row = new Example(7, 2, 1, new double[] {0.1, 0.2, 0.3}, 0.25);
    Location file = folder.child("rows.parquet");
    file.commit(
        new ExampleFile(List.of("a", "b", "c"), "p")
            .toBytes("é", 5, 3, new ExampleFile.Content(List.of(row), null)));
    assertThat(new ExampleFile(List.of("c", "a"), "p").read(file))
        .usingRecursiveFieldByFieldElementComparator()
        .containsExactly(new Example(7, 2, 1, new double[] {0.3, 0.1}, 0.25));
  }

  @Test
  void aDamagedCheckpointIsDroppedSoThatItsWorkIsRedone() {
    Location file = folder.child("start");
    file.commit(new byte[] {1, 2, 3});
    assertThatThrownBy(() -> Checkpoint.read(file, String.class)).hasMessageContaining("damaged");
    assertThat(file.exists()).isFalse();
  }

  @Test
  void aWriteThatFailsLeavesWhatWasThereAndNoDraft() {
    Location taken = folder.child("report.html");
    taken.child("mine").commit(new byte[] {1});
    assertThatThrownBy(() -> taken.replace("page")).hasMessageContaining("cannot write");
    assertThat(taken.list()).containsExactly(taken.child("mine"));
    assertThat(folder.list()).containsExactly(taken);
  }

  @ParameterizedTest
  @CsvSource({
    "GRB_TOKENSERVER, 'first.example,10.0.0.2', false",
    "GRB_LICENSE_FILE, /opt/gurobi/gurobi.lic, false",
    "TOKEN_SERVER_HOST, licences, false",
    "token.server.port, 41954, false",
    "OAUTH_TOKEN_URL, https://login.example/token, false",
    "HADOOP_TOKEN_FILE_LOCATION, container_tokens, false",
    "AWS_WEB_IDENTITY_TOKEN_FILE, /var/run/secrets/token, false",
    "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI, /v2/credentials/A1, false",
    "GOOGLE_APPLICATION_CREDENTIALS, /var/run/secrets/google, false",
    "GOOGLE_APPLICATION_CREDENTIALS, C:\\My Keys\\sa.json, false",
    "SSH_PRIVATE_KEY, ~/.ssh/id_rsa, false",
    "GOOGLE_APPLICATION_CREDENTIALS, '{\"private_key\": \"made-up.json\"}', true",
    "GOOGLE_APPLICATION_CREDENTIALS, bWFkZS11cA, true",
    "AWS_SECRET_ACCESS_KEY, /madeUp/K7MDENG/made0up, true",
    "GRB_SERVERPASSWORD, /made/up.txt, true",
    "GRB_WLSTOKEN, made.up.one, true",
    "TOKEN_SERVER_PASSWORD, made-up-5, true",
    "TOKEN_SUPPORT, made-up-5, true",
    "SECRET_WEBHOOK_URL, https://hooks.example/made-up-5, true",
    "fs.azure.account.key.myserver, made-up-5, true",
    "OAUTH_TOKEN_URL, https://id:made-up-5@login.example, true"
  })
  void aHostOrAPathIsNoSecret(String name, String value, boolean secret) {
    assertThat(Secrets.isSecret(name, value)).isEqualTo(secret);
  }

  @Test
  void secretsAreHiddenByNameAndInUris() {
    Secrets.note("spark.executorEnv.GRB_WLSSECRET", "invented-value");
    Secrets.note("spark.app.name", "ordinary-value");
    assertThat(Secrets.hide("invented-value ordinary-value s3a://id:pw@bucket/x?sig=1 end"))
        .isEqualTo("*** ordinary-value s3a://id:***@bucket/x?*** end");
  }
}
