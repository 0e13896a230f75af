package org.panelbreaks.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.panelbreaks.panel.Refusals.assertMentions;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Speaks Py4J's wire protocol to a server in a process of its own. */
@Timeout(120)
class ServerTest {
  private static final String ASK_VERSION = "c\nt\ncall\ns{\"op\":\"version\"}\ne\n";

  private Path folder;
  private Process server;
  private int port;

  @BeforeEach
  void start(@TempDir Path temporary) throws IOException {
    folder = Files.createDirectory(temporary.resolve("private folder"));
    Files.writeString(folder.resolve("job.in"), "data");
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    server =
        new ProcessBuilder(
                java, "-cp", System.getProperty("java.class.path"), Server.class.getName())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    server.getOutputStream().write(("secret\n" + folder + "\n").getBytes(UTF_8));
    server.getOutputStream().flush();
    port = Integer.parseInt(server.inputReader().readLine().substring("PORT ".length()));
  }

  @AfterEach
  void stop() {
    server.destroyForcibly();
  }

  @Test
  void answersOnlyTheHolderOfTheToken() throws IOException {
    assertFalse(exchange(ASK_VERSION).contains("done"));
    assertFalse(exchange("A\nguess\n", ASK_VERSION).contains("done"));
    assertMentions(exchange("A\nsecret\n", ASK_VERSION), "\"state\":\"done\"");
  }

  @Test
  void deletesItsFolderAndExitsWhenItsInputCloses() throws Exception {
    server.getOutputStream().close();
    assertTrue(server.waitFor(60, TimeUnit.SECONDS));
    assertEquals(0, server.exitValue());
    assertFalse(Files.exists(folder));
  }

  /** The answer to the last command, or to the first that was refused. */
  private String exchange(String... commands) throws IOException {
    try (Socket socket = new Socket("127.0.0.1", port)) {
      BufferedReader answers =
          new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
      String answer = "";
      for (String command : commands) {
        socket.getOutputStream().write(command.getBytes(UTF_8));
        answer = String.valueOf(answers.readLine());
        if (!answer.startsWith("!y")) {
          break;
        }
      }
      return answer;
    }
  }
}
