"""Python's side of remote-udf.ts, with the same arguments. Its routes are a UDF of rows and one of whole columns."""

import json
import sys
import time

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import SparkSession
from pyspark.sql.functions import arrow_udf, explode, udf

url, route, rows, runs = sys.argv[1:]
spark = SparkSession.builder.remote(url).getOrCreate()


@udf("array<string>", useArrow=True)
def of_rows(line):
    return [line, f"{line} {len(line)}"]


@arrow_udf("array<string>")
def of_columns(lines: pa.Array) -> pa.Array:
    count = len(lines)
    longer = pc.binary_join_element_wise(lines, pc.utf8_length(lines).cast(pa.string()), " ")
    in_turn = pa.concat_arrays([lines, longer]).take(np.arange(2 * count).reshape(2, count).T.ravel())
    return pa.ListArray.from_arrays(np.arange(0, 2 * count + 1, 2, dtype=np.int32), in_turn)


lines = spark.range(int(rows)).selectExpr("concat('line number ', id) AS line")
pair = {"rows": of_rows, "columns": of_columns}[route]("line")
for _ in range(int(runs)):
    started_at = time.perf_counter()
    totals = lines.select(explode(pair)).selectExpr("count(*)", "sum(length(col))").first()
    print(json.dumps([1000 * (time.perf_counter() - started_at), totals]), flush=True)
spark.stop()
