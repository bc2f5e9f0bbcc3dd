"""Spark's side of socket-word-count.ts, with the same arguments. One shuffle partition is its quickest setting."""

import sys

from pyspark.sql import SparkSession
from pyspark.sql.functions import col, explode, split

port, checkpoint, watched = sys.argv[1:]
settings = {"spark.ui.enabled": "false", "spark.sql.shuffle.partitions": "1", "spark.driver.memory": "4g"}
spark = SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
lines = spark.readStream.format("socket").options(host="127.0.0.1", port=port).load()
counts = lines.select(explode(split("value", " ")).alias("word")).groupBy("word").count()


def report(batch, _batch_id):
    for row in batch.collect():
        print(row["count"], flush=True)


shown = counts.where((col("word") == watched) | (col("count") < 0))
shown.writeStream.outputMode("update").option("checkpointLocation", checkpoint).foreachBatch(report).start().awaitTermination()
