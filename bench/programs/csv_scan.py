"""Spark's side of csv-scan.ts, with the same arguments. One shuffle partition is its quickest setting."""

import json
import sys
import time

from pyspark.sql import SparkSession

file, runs = sys.argv[1:]
settings = {"spark.ui.enabled": "false", "spark.sql.shuffle.partitions": "1"}
spark = SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
schema = "id BIGINT, day DATE, region STRING, product STRING, quantity INT, price DOUBLE, note STRING"
query = """SELECT region, count(*) AS orders, sum(quantity) AS items, sum(quantity * price) AS revenue
  FROM orders WHERE quantity > 2 AND price < 400 GROUP BY region ORDER BY region"""

for _ in range(int(runs)):
    started_at = time.perf_counter()
    spark.read.csv(file, schema, header=True).createOrReplaceTempView("orders")
    rows = spark.sql(query).collect()
    print(json.dumps([1000 * (time.perf_counter() - started_at), rows]), flush=True)
time.sleep(60)
