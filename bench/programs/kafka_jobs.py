"""Spark's side of kafka-jobs.ts. The connector's class path takes the place of the master."""

import os
import signal
import sys

from pyspark.sql import SparkSession
from pyspark.sql.functions import count, explode, from_json, length, lower, split, udf, window
from pyspark.sql.functions import sum as total

EVENT = "user_id STRING, page STRING, campaign INT, kind STRING, amount DOUBLE, time_ms BIGINT, ip STRING"
SALE = """id BIGINT, customer STRUCT<name: STRING, address: STRUCT<city: STRING, zip: STRING>>,
    payment STRUCT<method: STRING, amount: DOUBLE>, tags ARRAY<STRING>"""

class_path, servers, name, folder, *topics = sys.argv[1:]
settings = {
    "spark.driver.extraClassPath": class_path,
    "spark.driver.memory": "4g",
    "spark.local.dir": folder,
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    # One for each core. With the default of 200, every batch writes 200 state files.
    "spark.sql.shuffle.partitions": "2",
}
spark = SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()


def word_count(lines):
    return lines.select(explode(split("line", " ")).alias("word")).groupBy("word").count()


def user_function(lines):
    with_length = udf(lambda line: [line, f"{line} {len(line)}"], "array<string>", useArrow=True)
    return lines.select(explode(with_length("line")).alias("text")).groupBy(length("text")).count()


def keys(lines):
    return lines.groupBy("line").count()


def windows(lines):
    return (
        lines.select(from_json("line", EVENT).alias("event"))
        .selectExpr("event.campaign", "event.kind", "event.amount", "timestamp_millis(event.time_ms) AS time")
        .where("kind = 'view'")
        .withWatermark("time", "10 seconds")
        .groupBy(window("time", "10 seconds"), "campaign")
        .agg(count("*").alias("views"), total("amount").alias("total"))
        .selectExpr("concat(unix_millis(window.start), ' ', campaign)", "views", "total")
    )


def regex(lines):
    words = lines.select(explode(split(lower("line"), "[^a-z]+")).alias("word"))
    return words.where("word != ''").groupBy("word").count()


def pairs(lines):
    return (
        lines.select(from_json("line", EVENT).alias("event"))
        .groupBy("event.kind", "event.page")
        .agg(count("*").alias("events"), total("event.amount").alias("total"))
        .selectExpr("concat(kind, ' ', page)", "events", "total")
    )


def nested(lines):
    return (
        lines.select(from_json("line", SALE).alias("sale"))
        .where("sale.payment.method != 'voucher'")
        .groupBy("sale.customer.address.city")
        .agg(count("*"), total("sale.payment.amount"))
    )


def save(batch, _batch_id):
    with open(os.path.join(folder, "answer.tsv"), "a", encoding="utf-8") as answer:
        for row in batch.collect():
            print(*row, sep="\t", file=answer)


QUERIES = {"wordcount": word_count, "udf": user_function, "keys": keys, "windows": windows}
QUERIES |= {"regex": regex, "pairs": pairs, "nested": nested}

for i, topic in enumerate(topics):
    options = {"kafka.bootstrap.servers": servers, "subscribe": topic, "startingOffsets": "earliest"}
    records = spark.readStream.format("kafka").options(maxOffsetsPerTrigger=1_000_000, **options).load()
    writer = QUERIES[name](records.selectExpr("CAST(value AS STRING) AS line")).writeStream.outputMode("update")
    writer = writer.option("checkpointLocation", os.path.join(folder, topic)).trigger(availableNow=True)
    query = (writer.foreachBatch(save) if i == 0 else writer.format("noop")).start()
    query.awaitTermination()
    print("finished", sum(batch.numInputRows for batch in query.recentProgress), sep="\t", flush=True)
signal.pause()
