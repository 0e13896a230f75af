package org.panelbreaks.gateway;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.net.InetAddress;
import java.net.SocketException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import py4j.DefaultGatewayServerListener;
import py4j.GatewayServer;
import py4j.Py4JServerConnection;

/**
 * Serves the {@link Gateway} to Python over Py4J, on loopback, to the holder of a token. It lives
 * as long as its standard input is open, so it ends with its host, however the host ends.
 */
public final class Server {
  /** A few, since a job that is still running may add a file meanwhile. */
  private static final int DELETE_ATTEMPTS = 3;

  private Server() {}

  /** Reads the token and the private folder from standard input, and prints the port. */
  public static void main(String[] args) throws IOException {
    BufferedReader host =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    String token = host.readLine();
    String folder = host.readLine();
    if (token == null || token.isBlank() || folder == null || !Path.of(folder).isAbsolute()) {
      System.err.println("Expected two lines on standard input: a token, and an absolute path.");
      System.exit(2);
    }
    Runtime.getRuntime().addShutdownHook(new Thread(() -> delete(Path.of(folder))));
    GatewayServer server =
        new GatewayServer.GatewayServerBuilder(new Server())
            .javaAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))
            .javaPort(0)
            .authToken(token)
            .build();
    server.addListener(new SendAtOnce());
    server.start();
    System.out.println("PORT " + server.getListeningPort());
    System.out.flush();
    try {
      host.transferTo(Writer.nullWriter());
    } finally {
      // An exit would otherwise wait for the threads that are blocked on sockets.
      server.shutdown();
      System.exit(0);
    }
  }

  /** See {@link Gateway#call}. */
  public String call(String request) {
    return Gateway.call(request);
  }

  /** See {@link Gateway#start}. */
  public void start(String job, String request) {
    Gateway.start(job, request);
  }

  /** See {@link Gateway#poll}. */
  public String poll(String job, int waitMillis) {
    return Gateway.poll(job, waitMillis);
  }

  /** See {@link Gateway#cancel}. */
  public void cancel(String job) {
    Gateway.cancel(job);
  }

  /** See {@link Gateway#release}. */
  public void release(String job) {
    Gateway.release(job);
  }

  /** Py4J writes a long reply in pieces, and Nagle's algorithm would hold back the last 40 ms. */
  private static final class SendAtOnce extends DefaultGatewayServerListener {
    @Override
    public void connectionStarted(Py4JServerConnection connection) {
      try {
        connection.getSocket().setTcpNoDelay(true);
      } catch (SocketException closed) {
        System.err.println("A connection closed as it opened: " + closed);
      }
    }
  }

  private static void delete(Path folder) {
    for (int attempt = 0; attempt < DELETE_ATTEMPTS && Files.exists(folder); attempt++) {
      try (Stream<Path> paths = Files.walk(folder)) {
        paths.sorted(Comparator.reverseOrder()).forEach(path -> path.toFile().delete());
      } catch (IOException | UncheckedIOException failure) {
        System.err.println("Could not delete " + folder + ": " + failure);
      }
    }
  }
}
