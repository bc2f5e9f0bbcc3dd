import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.api.TableDescriptor;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.functions.TableFunction;
import org.apache.flink.types.Row;
import org.apache.flink.types.RowKind;

/** Flink's side of kafka-jobs.ts, with the same arguments but the master. */
public class KafkaJobs {
  static final Map<String, String> QUERIES = Map.of(
      "wordcount", "SELECT word, COUNT(*) FROM records, LATERAL TABLE(words_of(line)) AS t(word) GROUP BY word",
      "udf", """
          SELECT CHAR_LENGTH(made), COUNT(*) FROM records, LATERAL TABLE(with_length(line)) AS t(made)
          GROUP BY CHAR_LENGTH(made)""",
      "keys", "SELECT line, COUNT(*) FROM records GROUP BY line",
      "regex", """
          SELECT word, COUNT(*) FROM records, LATERAL TABLE(letter_runs(LOWER(line))) AS t(word)
          WHERE word <> '' GROUP BY word""",
      "pairs", "SELECT CONCAT(kind, ' ', page), COUNT(*), SUM(amount) FROM records GROUP BY kind, page",
      "nested", """
          SELECT customer.address.city, COUNT(*), SUM(payment.amount) FROM records
          WHERE payment.`method` <> 'voucher' GROUP BY customer.address.city""",
      "windows", """
          SELECT CONCAT(CAST(1000 * UNIX_TIMESTAMP(CAST(window_start AS STRING)) AS STRING), ' ', CAST(campaign AS STRING)),
                 COUNT(*), SUM(amount)
          FROM TABLE(TUMBLE(TABLE records, DESCRIPTOR(event_time), INTERVAL '10' SECOND))
          WHERE kind = 'view' GROUP BY window_start, window_end, campaign""");

  static final String EVENT =
      "user_id STRING, page STRING, campaign INT, kind STRING, amount DOUBLE, time_ms BIGINT, ip STRING";

  /** The columns of the queries that read JSON. */
  static final Map<String, String> COLUMNS = Map.of(
      "pairs", EVENT,
      "windows", EVENT + """
          , event_time AS TO_TIMESTAMP_LTZ(time_ms, 3), WATERMARK FOR event_time AS event_time - INTERVAL '10' SECOND""",
      "nested", """
          id BIGINT, customer ROW<name STRING, address ROW<city STRING, zip STRING>>,
          payment ROW<`method` STRING, amount DOUBLE>, tags ARRAY<STRING>""");

  /** Mini-batches, local aggregation and object reuse are what Flink's tuning guide advises for throughput. */
  static final Map<String, String> TUNING = Map.of(
      "parallelism.default", "2",
      "pipeline.object-reuse", "true",
      "table.exec.mini-batch.enabled", "true",
      "table.exec.mini-batch.allow-latency", "1s",
      "table.exec.mini-batch.size", "200000",
      "table.optimizer.agg-phase-strategy", "TWO_PHASE",
      "taskmanager.memory.managed.size", "512m",
      "execution.checkpointing.interval", "2s");

  public static class WordsOf extends TableFunction<String> {
    public void eval(String line) {
      for (String word : line.split(" ")) collect(word);
    }
  }

  public static class LetterRuns extends TableFunction<String> {
    static final Pattern GAP = Pattern.compile("[^a-z]+");

    public void eval(String line) {
      for (String word : GAP.split(line)) collect(word);
    }
  }

  public static class WithLength extends TableFunction<String> {
    public void eval(String line) {
      collect(line);
      collect(line + " " + line.length());
    }
  }

  public static void main(String[] args) throws Exception {
    for (int i = 3; i < args.length; i++) {
      var result = environment(args[0], COLUMNS.get(args[1]), args[2], args[i]).sqlQuery(QUERIES.get(args[1]));
      if (i == 3) save(result.execute().collect(), Path.of(args[2], "answer.tsv"));
      else result.executeInsert(TableDescriptor.forConnector("blackhole").build()).await();
      System.out.println("finished");
    }
    Thread.currentThread().join();
  }

  static TableEnvironment environment(String servers, String columns, String folder, String topic) {
    var settings = Configuration.fromMap(TUNING);
    settings.setString("execution.checkpointing.dir", Path.of(folder, topic).toUri().toString());
    settings.setString("table.local-time-zone", "UTC");
    for (String key : new String[] {"rest.bind-address", "jobmanager.bind-host", "taskmanager.bind-host"})
      settings.setString(key, "127.0.0.1");
    var tables = TableEnvironment.create(settings);
    tables.createTemporaryFunction("words_of", WordsOf.class);
    tables.createTemporaryFunction("letter_runs", LetterRuns.class);
    tables.createTemporaryFunction("with_length", WithLength.class);
    tables.executeSql("""
        CREATE TABLE records (%s) WITH (
          'connector' = 'kafka', 'properties.bootstrap.servers' = '%s', 'topic' = '%s', 'format' = '%s',
          'scan.startup.mode' = 'earliest-offset', 'scan.bounded.mode' = 'latest-offset')"""
        .formatted(columns == null ? "line STRING" : columns, servers, topic, columns == null ? "raw" : "json"));
    return tables;
  }

  static void save(Iterator<Row> rows, Path file) throws IOException {
    try (var answer = Files.newBufferedWriter(file)) {
      while (rows.hasNext()) {
        Row row = rows.next();
        if (row.getKind() == RowKind.UPDATE_BEFORE) continue;
        for (int i = 0; i < row.getArity(); i++) answer.write(row.getField(i) + (i + 1 < row.getArity() ? "\t" : "\n"));
      }
    }
  }
}
