"""Spark's side of exchange-files.ts. Usage: <query file> <folder that Millrace wrote> <folder for fixtures, or nothing>."""

import shutil
import sys
from pathlib import Path

from pyspark.sql import SparkSession

query, folder, *fixtures = map(Path, sys.argv[1:])
settings = {"spark.ui.enabled": "false", "spark.sql.session.timeZone": "UTC", "spark.sql.shuffle.partitions": "1"}
spark = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
spark.sparkContext.setLogLevel("OFF")
table = spark.sql(query.read_text("utf-8"))
flat = table.drop("bytes", "list", "lists", "lookup", "nested", "keyed")
plain = table.drop("keyed")


def texts(frame):
    return sorted(map(tuple, frame.selectExpr(*(f"CAST(`{name}` AS STRING)" for name in sorted(frame.columns))).collect()), key=str)


def check(label, found, expected):
    assert sorted(found.dtypes) == sorted(expected.dtypes), f"{label}: {found.dtypes}"
    ours, theirs = texts(found), texts(expected)
    assert ours == theirs, f"{label}: {len(ours)} rows, {next((pair for pair in zip(ours, theirs) if pair[0] != pair[1]), '')}"
    print(f"Spark reads {label}: {len(ours)} rows agree", flush=True)


for name in ["snappy", "gzip", "none", "partitioned", "streamed"]:
    check(f"Parquet ({name})", spark.read.parquet(str(folder / name)), table)
# Spark skips row groups by their statistics, so wrong ones would lose rows.
for condition in ["ratio > 1e300", "text > 'z'", "widest < 0", "big = 9223372036854775807", "day < DATE '1970-01-01'"]:
    check(f"Parquet where {condition}", spark.read.parquet(str(folder / "snappy")).where(condition), table.where(condition))
check("CSV", spark.read.csv(str(folder / "csv"), flat.schema, header=True), flat)
check("JSON", spark.read.json(str(folder / "json"), plain.schema), plain)

# Each fixture: its rows, writer options and session settings.
SMALL_PAGES = {"parquet.page.size": "64", "parquet.page.size.row.check.min": "7", "parquet.block.size": "9000"}
FIXTURES = {
    "snappy.parquet": (table, {}, {}),
    "small-pages.parquet": (table, {"compression": "gzip", **SMALL_PAGES}, {"spark.sql.parquet.outputTimestampType": "TIMESTAMP_MICROS"}),
    "version-2.parquet": (table, {"compression": "zstd", "parquet.writer.version": "v2", "parquet.enable.dictionary": "false"}, {}),
    "legacy.parquet": (table, {"compression": "lz4"}, {"spark.sql.parquet.writeLegacyFormat": "true"}),
    "flat.csv": (flat.limit(60), {"header": "true"}, {}),
    "plain.json": (plain.limit(12), {}, {}),
}
for name, (rows, options, conf) in FIXTURES.items() if fixtures else ():
    for key, value in conf.items():
        spark.conf.set(key, value)
    rows.coalesce(1).write.save(str(folder / name), name.split(".")[-1], **options)
    shutil.copyfile(next((folder / name).glob("part-*")), fixtures[0] / name)
    for key in conf:
        spark.conf.unset(key)
