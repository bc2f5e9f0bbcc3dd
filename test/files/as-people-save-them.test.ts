import assert from 'node:assert/strict'
import { test } from 'node:test'
import { captureLog } from '../support/log.js'
import { session } from '../support/session.js'
import { failsWith, fileOf, rows } from './support.js'

const CSV = 'id,name,total,day\n1,Zoë,1000,01/02/2016\n2,"Lee, Kim",2.5,12/31/2016\n'
const JSON_LINES = '{"id":1,"name":"Zoë"}\n{"id":2,"name":"😀"}\n'
const OPTIONS = { header: true, dateFormat: 'MM/dd/yyyy', schema: 'id INT, name STRING, total DOUBLE, day DATE' }
const CLEAN = [
  [1, 'Zoë', 1000, new Date('2016-01-02')],
  [2, 'Lee, Kim', 2.5, new Date('2016-12-31')],
]

const utf16 = (text) => Buffer.from(text, 'utf16le')
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer)
const SAVED = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 without a mark': utf16,
  'UTF-32': (text) => utf32(`\ufeff${text}`),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'blank lines': (text) => `\n${text.replaceAll('\n', '\n \t\n')}\n`,
  'no last line break': (text) => text.trimEnd(),
}

for (const [name, save] of Object.entries(SAVED)) {
  test(`a file with ${name} reads as the clean one does`, async (t) => {
    const [spark, log] = [session(t), captureLog(t)]
    assert.deepEqual(await rows(spark.read.csv(fileOf(save(CSV)), OPTIONS)), CLEAN)
    assert.deepEqual(await rows(spark.read.csv(fileOf(save(CSV)), { ...OPTIONS, multiLine: true })), CLEAN)
    assert.deepEqual(
      await spark.read.json(fileOf(save(JSON_LINES))).collect(),
      JSON_LINES.trim().split('\n').map(JSON.parse),
    )
    assert.deepEqual(log, [])
  })
}

test('padded numbers and dates read and infer as the clean ones do', async (t) => {
  const [spark, log] = [session(t), captureLog(t)]
  const file = fileOf('1, John, 1000, 01/01/2016\n 2 , Mary,  , 02/01/2016\t\n')
  const { dateFormat } = OPTIONS
  const expected = [
    [1, ' John', 1000, new Date('2016-01-01')],
    [2, ' Mary', null, new Date('2016-02-01')],
  ]
  assert.deepEqual(
    await rows(spark.read.csv(file, { dateFormat, schema: 'a INT, b STRING, c INT, d DATE', mode: 'FAILFAST' })),
    expected,
  )
  assert.match(log.join(), /line 1: spaces follow the separators.*ignoreLeadingWhiteSpace/)
  const inferred = spark.read.csv(file, { dateFormat, inferSchema: true })
  assert.equal((await inferred.schema()).simpleString(), 'struct<_c0:int,_c1:string,_c2:int,_c3:date>')
})

// Each: the file, the warning that it draws, and the options that the warning names.
const MISREAD = {
  'another separator': [CSV.replace(/,(?! )/g, ';'), /line 1: .*\.option\('sep', ';'\)/, { sep: ';' }],
  tabs: [CSV.replace(/,(?! )/g, '\t'), /line 1: .*\.option\('sep', '\\t'\)/, { sep: '\t' }],
  'a line that names the separator': [
    `sep=|\n${CSV.replace(/,(?! )/g, '|')}`,
    /line 1: .*'skipRows', 1.*'sep', '\|'/,
    { skipRows: 1, sep: '|' },
  ],
  'a title': [`Sales by day\n\n${CSV}`, /line 1: .*title.*\.option\('skipRows', 2\)/, { skipRows: 2 }],
  "a spreadsheet's title": [`Sales by day,,,\n,,,\n${CSV}`, /line 1: .*title.*'skipRows', 2/, { skipRows: 2 }],
  'a legacy encoding': [
    Buffer.from(CSV, 'latin1'),
    /line 2: this is not UTF-8.*'encoding', 'windows-1252'/,
    { encoding: 'windows-1252' },
  ],
  'another date spelling': [
    CSV.replace('01/02/2016', '2 Jan 2016').replace('12/31/2016', '31 DEC 2016'),
    /line 2: '2 Jan 2016' in `day`.*\.option\('dateFormat', 'd MMM yyyy'\)/,
    { dateFormat: 'd MMM yyyy' },
  ],
  'dates that have two readings': [
    CSV.replace('01/02/2016', '02.01.2016').replace('12/31/2016', '31.12.2016'),
    /line 2: .*'M\.d\.yyyy'\), or 'd\.M\.yyyy'/,
    { dateFormat: 'd.M.yyyy' },
  ],
}

for (const [name, [content, warning, remedy]] of Object.entries(MISREAD)) {
  test(`a file with ${name} draws one warning, whose option mends it`, async (t) => {
    const [spark, log, file] = [session(t), captureLog(t), fileOf(content)]
    const misread = spark.read.csv(file, OPTIONS)
    assert.notDeepEqual(await rows(misread), CLEAN)
    await misread.collect()
    assert.equal(log.length, 1, log.join('\n'))
    assert.ok(log[0].startsWith(`warn: ${file}, line `))
    assert.match(log[0], warning)
    assert.deepEqual(await rows(spark.read.csv(file, { ...OPTIONS, ...remedy })), CLEAN)
    assert.equal(log.length, 1, log.join('\n'))
  })
}

test('other likely mistakes are named with their option', async (t) => {
  const [spark, log] = [session(t), captureLog(t)]
  const warned = async (format, content, options, expected) => {
    await spark.read[format](fileOf(content), options).collect()
    assert.match(log.splice(0).join('\n'), expected)
  }
  await warned('csv', '1\n\\N\n', { schema: 'n INT' }, /line 2: .*'nullValue', '\\\\N'/)
  await warned('csv', 'n\n1\n', { schema: 'n INT' }, /line 1: .*'header', true/)
  await warned('csv', 'b,a\n1,2\n', { schema: 'a INT, b INT', header: true }, /go by position/)
  await warned('csv', '1,"a ""b"" c"\n', {}, /'escape', '"'/)
  await warned('csv', '1,"a\nb"\n', {}, /'multiLine', true/)
  await warned('csv', 'a;1,5\n', { sep: ';', schema: 's STRING, d DOUBLE' }, /DECIMAL.*'locale'/)
  await warned('csv', 'a;1,5\n', { sep: ';', schema: 's STRING, d DECIMAL(4, 1)' }, /comma in '1,5'.*'locale'/)
  await warned(
    'csv',
    '1,2\n3\n',
    { schema: 'a INT, b INT', mode: 'DROPMALFORMED' },
    /line 2: it has 1 field, not 2.*dropped/,
  )
  await warned('json', '{\n  "a": 1\n}\n', { schema: 'a INT' }, /line 1: .*'multiLine', true/)
  await warned('json', '{"a":1}{"a":2}\n', {}, /only the first/)
  await warned('json', '{"t":"3/14/2021 9:05"}', { schema: 't TIMESTAMP' }, /'timestampFormat', 'M\/d\/yyyy H:mm'/)
  await warned('csv', '2024-01-02\n45356\n', { schema: 'd DATE' }, /line 2: '45356' reads as a year/)
  await warned('csv', 'a,b\n,\n', {}, /line 2: the line has only separators/)
  await warned('csv', 'a, b\n1,"x"\n', {}, /ignoreLeadingWhiteSpace/)
  await assert.rejects(spark.read.json(fileOf('[\n  {\n    "a": 1\n  }\n]')).collect(), {
    message: /'multiLine', true/,
  })
  await warned('text', Buffer.from('ok\né', 'latin1'), {}, /line 2: this is not UTF-8/)
  await warned('csv', 'x\n', { schema: 'n INT, _corrupt_record STRING' }, /^$/)
})

test('FAILFAST names the file, the line and the value', async (t) => {
  const file = fileOf('1,"two\nlines"\nx,y\n')
  const frame = session(t).read.csv(file, { schema: 'n INT, s STRING', mode: 'FAILFAST', multiLine: true })
  await assert.rejects(
    frame.collect(),
    failsWith('FAILED_READ_FILE.NO_HINT', /data, line 3: .*'x' in `n` is not a valid INT/),
  )
})

test('a flaw in JSON that spans lines is named by its own line', async (t) => {
  const [spark, log] = [session(t), captureLog(t)]
  const file = fileOf('[\n  {"a": "x"},\n  {"a": "y"},\n]\n')
  for (const schema of [{}, { schema: 'a STRING' }]) {
    const frame = spark.read.json(file, { multiLine: true, mode: 'FAILFAST', ...schema })
    await assert.rejects(frame.collect(), /line 4: /)
  }
  await assert.rejects(spark.read.json(file, { multiLine: true }).collect(), /No record .* could be read.*FAILFAST/)
  assert.match(log.splice(0).join('\n'), /line 4: .* stands where a value should be/)
  await spark.read.json(fileOf(Buffer.from('{\n  "a": 1,\n  "b": "é"\n}', 'latin1')), { multiLine: true }).collect()
  assert.match(log.join('\n'), /line 3: this is not UTF-8/)
})

test('JSON nested past the limit is refused without exhausting the stack', async (t) => {
  const [spark, log] = [session(t), captureLog(t)]
  const nested = (depth) => fileOf(`{"a":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)},"n":1}`)
  assert.deepEqual(await rows(spark.read.json(nested(1000)).select('n')), [[1]])
  assert.deepEqual(await rows(spark.read.json(nested(1e6), { schema: 'n INT' })), [[null]])
  assert.match(log.join(), /deeper than the limit of 1000 levels/)
  await assert.rejects(spark.read.json(nested(1001), { mode: 'FAILFAST' }).count(), { message: /limit of 1000/ })
  const deep = `repeat('[', 1000000)`
  assert.deepEqual(await rows(spark.sql(`SELECT get_json_object(${deep}, '$'), json_array_length(${deep})`)), [
    [null, null],
  ])
  await assert.rejects(spark.sql(`SELECT schema_of_json(${deep})`).collect(), { message: /limit of 1000/ })
})

test('records that cross the edges of chunks are whole', async (t) => {
  const spark = session(t)
  const texts = Array.from({ length: 9000 }, (_, i) => `${'é'.repeat(i === 77 ? 400_000 : i % 61)}\n"${i}"`)
  const content = texts.map((text, i) => `${i},"${text.replaceAll('"', '""').replace('\n', '\r\n')}"\r\n`).join('')
  for (const saved of [content, utf16(`\ufeff${content}`)]) {
    const file = fileOf(saved)
    const found = await rows(spark.read.csv(file, { multiLine: true, escape: '"', schema: 'n INT, s STRING' }))
    assert.ok(found.length === texts.length && found.every(([n, s], i) => n === i && s === texts[i]))
    assert.equal((await rows(spark.read.text(file))).map(([line]) => `${line}\r\n`).join(''), content)
  }
  const crAtTheEdge = `${'x'.repeat(256 * 1024 - 1)}\r\ny`
  assert.equal(await spark.read.text(fileOf(crAtTheEdge)).count(), 2)
})
