"""The Spark half of record-scenarios.ts: reads scenarios from standard input, and prints a line of JSON for each."""

import json
import sys
from pathlib import Path

from pyspark.errors import PySparkException, StreamingQueryException
from pyspark.sql import SparkSession
from pyspark.sql import functions as F


def query_of(session, schema, question, home):
    for key, value in question["conf"].items():
        session.conf.set(key, value)
    for name in "abc":
        (home / name).mkdir(parents=True)
        session.readStream.schema(schema).json(str(home / name)).createTempView(name)
    for view in question["views"]:
        frame = session.sql(view["sql"])
        for method, *arguments in view["calls"]:
            frame = getattr(frame, method)(*arguments)
        frame.createTempView(view["name"])
    numbered = frame.toDF(*(f"c{i}" for i in range(len(frame.columns))))
    cells = (F.expr(f"coalesce(CAST({name} AS STRING), 'NULL')") for name in numbered.columns)
    return numbered.select(F.concat_ws(" | ", *cells))


def play(session, schema, question, home):
    rows = []

    def collect(batch, _):
        if question["mode"] == "complete":
            rows.clear()
        rows.extend(row[0] for row in batch.collect())

    writer = query_of(session, schema, question, home).writeStream.outputMode(question["mode"])
    query = writer.option("checkpointLocation", str(home / "checkpoint")).foreachBatch(collect).start()
    try:
        for number, step in enumerate(question["steps"]):
            query.processAllAvailable()
            rows.clear()
            draft = home / "draft"
            draft.write_text("\n".join(map(json.dumps, step["rows"])))
            draft.rename(home / step["input"] / f"{number}.json")
            query.processAllAvailable()
            reports = (json.loads(each.json) for each in reversed(query.recentProgress))
            report = next(each for each in reports if "addBatch" in each["durationMs"])
            yield {
                "rows": sorted(rows),
                "watermark": report.get("eventTime", {}).get("watermark"),
                "stateRows": sum(each["numRowsTotal"] for each in report["stateOperators"]),
            }
    finally:
        query.stop()


def main():
    request = json.load(sys.stdin)
    settings = {
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.host": "127.0.0.1",
        "spark.log.level": "OFF",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.shuffle.partitions": "1",
        "spark.ui.enabled": "false",
    }
    spark = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
    for number, question in enumerate(request["questions"]):
        try:
            answer = {"steps": list(play(spark.newSession(), request["schema"], question, Path(str(number)).resolve()))}
        except StreamingQueryException as failure:
            # Spark finds some queries unfit only once they run.
            print(str(failure)[:400], file=sys.stderr)
            answer = {"refusal": "WHILE_RUNNING"}
        except PySparkException as refusal:
            answer = {"refusal": refusal.getCondition() or "_LEGACY"}
        print(json.dumps(answer), flush=True)
    spark.stop()


main()
