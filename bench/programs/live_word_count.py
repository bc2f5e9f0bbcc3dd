"""Spark's side of live-word-count.ts. For Kafka, the connector's class path follows the same arguments."""

import sys
import time

from pyspark.sql import SparkSession
from pyspark.sql.functions import col, explode, split

address, checkpoint, watched, *class_path = sys.argv[1:]
server, _, topic = address.partition("/")
# One shuffle partition is its quickest setting.
settings = {"spark.ui.enabled": "false", "spark.sql.shuffle.partitions": "1", "spark.driver.memory": "4g"}
if class_path:
    settings["spark.driver.extraClassPath"] = class_path[0]
spark = SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
if topic:
    options = {"kafka.bootstrap.servers": server, "subscribe": topic, "startingOffsets": "earliest"}
    lines = spark.readStream.format("kafka").options(**options).load().selectExpr("CAST(value AS STRING) AS value")
else:
    lines = spark.readStream.format("socket").options(host="127.0.0.1", port=server).load()
counts = lines.select(explode(split("value", " ")).alias("word")).groupBy("word").count()


def report(batch, _batch_id):
    for row in batch.collect():
        print(row["count"], time.monotonic_ns(), flush=True)


shown = counts.where((col("word") == watched) | (col("count") < 0))
shown.writeStream.outputMode("update").option("checkpointLocation", checkpoint).foreachBatch(report).start().awaitTermination()
