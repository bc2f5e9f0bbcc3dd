import { MillraceError } from '../../common/errors.js'

/** What the node child or the shim says of a failure. */
export interface FailureReport {
  readonly condition: string
  readonly detail: string
  /** Of what the program's function threw. */
  readonly stack?: string | null
}

/** The report comes after the readable message, which may quote any input. */
const REPORT = /\nmillrace-failure:([A-Za-z\d+/]+=*)\.(?![\s\S]*\nmillrace-failure:[A-Za-z\d+/]+=*\.)/

/** The failure of JavaScript on an executor that one of Spark's messages holds, as it would read locally. */
export function executorFailure(text: string): MillraceError | undefined {
  const encoded = REPORT.exec(text)?.[1]
  if (!encoded) return undefined
  try {
    const { condition, detail, stack }: FailureReport = JSON.parse(Buffer.from(encoded, 'base64').toString())
    const cause = stack ? Object.assign(new Error(stack.split('\n')[0]!.replace(/^\w+: /, '')), { stack }) : undefined
    return new MillraceError(condition, detail, { cause })
  } catch {
    return undefined
  }
}
