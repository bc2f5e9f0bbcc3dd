// Cleans, groups and queries a CSV file of GitHub projects in GHTorrent's layout:
//   millrace run examples/github-projects.ts examples/data/projects.csv
import { SparkSession } from 'millrace'
import { avg, desc } from 'millrace/functions'

const args = process.argv.slice(2)
if (args.length !== 1) {
  console.error('Usage: github-projects <path to projects.csv>')
  process.exit(1)
}

const spark = SparkSession.builder().appName('github-projects').getOrCreate()
const projects = spark.read
  .schema(
    'id INT, url STRING, owner_id INT, name STRING, descriptor STRING, language STRING, created_at STRING, forked_from INT, deleted STRING, updated_at STRING',
  )
  .csv(args[0]!)
await projects.show()

const cleaned = projects.na.drop().drop('id', 'url', 'owner_id')
await cleaned.show()

// forked_from is the id of a project's parent, so the average only shows how grouping is done.
await cleaned.groupBy('language').agg(avg('forked_from')).orderBy(desc('avg(forked_from)')).show()

/** Whether a time such as `11/5/2015 1:15` is after the start of 20 October 2015. Other text is not. */
function isRecent(text: string): boolean {
  const [, month, day, year, hour = 0, minute = 0] = /^(\d\d?)\/(\d\d?)\/(\d{4})(?: (\d\d?):(\d\d))?$/.exec(text) ?? []
  return Date.UTC(Number(year), Number(month) - 1, Number(day), Number(hour), Number(minute)) > Date.UTC(2015, 9, 20)
}

spark.udf.register('MyUDF', isRecent, 'boolean')
cleaned.createOrReplaceTempView('dateView')
await spark.sql('SELECT *, MyUDF(dateView.updated_at) AS datebefore FROM dateView').show()
await spark.stop()
