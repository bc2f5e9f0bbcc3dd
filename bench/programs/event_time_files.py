"""Spark's side of event-time-files.ts, with the same arguments. One shuffle partition is its quickest setting."""

import json
import sys

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

folder, checkpoint, name = sys.argv[1:]
settings = {"spark.ui.enabled": "false", "spark.sql.shuffle.partitions": "1", "spark.driver.memory": "4g"}
spark = SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
reader = spark.readStream.schema("user STRING, id BIGINT, time TIMESTAMP, amount INT").option("maxFilesPerTrigger", 1)
events = reader.json(folder).withWatermark("time", "10 seconds")
totals = (F.count("*"), F.sum("amount"))
within = F.expr("a.user = b.user AND b.time BETWEEN a.time AND a.time + INTERVAL 1 SECOND")
result = {
    "tumbling": events.groupBy(F.window("time", "10 seconds"), "user").agg(*totals),
    "sliding": events.groupBy(F.window("time", "30 seconds", "10 seconds"), "user").agg(*totals),
    "sessions": events.groupBy("user", F.session_window("time", "5 seconds")).agg(*totals),
    "deduplication": events.dropDuplicatesWithinWatermark(["id"]),
    "join": events.where("amount < 50").alias("a").join(events.where("amount >= 50").alias("b"), within, "left"),
}[name]
query = result.writeStream.format("noop").option("checkpointLocation", checkpoint).trigger(availableNow=True).start()
query.awaitTermination()
print(json.dumps([[each.batchDuration, each.sink.numOutputRows] for each in query.recentProgress]), flush=True)
