"""The Spark half of record-answers.ts: questions on standard input, answers in ./answers.json."""

import json
import logging
import operator
import sys
from pathlib import Path

from pyspark.sql import SparkSession, Window, functions
from pyspark.sql.classic.column import Column

# DataFrame cases are written in what Python and JavaScript have in common, so operators are methods here too.
OPERATORS = dict(
    plus="add", minus="sub", multiply="mul", divide="truediv", mod="mod",
    equalTo="eq", notEqual="ne", gt="gt", geq="ge", lt="lt", leq="le",
)
for method, name in OPERATORS.items():
    setattr(Column, method, lambda self, other, apply=getattr(operator, name): apply(self, other))


def frame_of(session, question, number):
    if "read" in question:
        read = question["read"]
        path = Path(f"input-{number}")
        path.write_bytes(read["text"].encode())
        reader = session.read.format(read["format"]).options(**read.get("options", {}))
        reader.load(str(path), schema=read.get("schema")).createOrReplaceTempView("input")
    if "sql" in question:
        return session.sql(question["sql"])
    names = dict(spark=session, F=functions, Window=Window, true=True, false=False, null=None)
    return eval(question["frame"], names | {name: session.table(name) for name in table_names})


def describe(frame, question):
    if "show" in question:
        style = {"numRows": 20, "truncate": 20, "vertical": False} | question["show"]
        return {"text": frame._jdf.showString(style["numRows"], style["truncate"], style["vertical"])}
    if question.get("printSchema"):
        return {"text": frame.schema.treeString()}
    types = [field.dataType.simpleString() for field in frame.schema]
    texts = [f"hex(_{i})" if kind == "binary" else f"string(_{i})" for i, kind in enumerate(types)]
    rows = frame.toDF(*[f"_{i}" for i in range(len(types))]).selectExpr(*texts).collect()
    return {"names": frame.columns, "types": types, "rows": [list(row) for row in rows]}


def condition_of(error):
    """`unnamed` stands for a failure to which Spark gives no stable condition."""
    source = getattr(error, "java_exception", error)
    condition = source.getCondition() if "getCondition" in dir(source) else None
    return condition if condition and not condition.startswith("_LEGACY") else "unnamed"


def ask(question, number):
    conf = question.get("conf", {})
    saved = {key: spark.conf.get(key) for key in conf}
    try:
        for key, value in conf.items():
            spark.conf.set(key, value)
        return describe(frame_of(spark, question, number), question)
    except (NameError, SyntaxError, AttributeError) as mistake:
        sys.exit(f"{question} is not valid Python: {mistake}")
    except Exception as error:
        return {"error": condition_of(error)}
    finally:
        for key, value in saved.items():
            spark.conf.set(key, value)


request = json.load(sys.stdin)
settings = {
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
    "spark.log.level": "OFF",
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.shuffle.partitions": "1",
}
spark = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
logging.disable()
for statement in request["tables"]:
    spark.sql(statement)
table_names = [table.name for table in spark.catalog.listTables()]
answers = [ask(question, number) for number, question in enumerate(request["questions"])]
Path("answers.json").write_text(json.dumps(answers))
spark.stop()
