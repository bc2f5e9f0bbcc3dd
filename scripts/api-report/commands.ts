import { execFileSync } from 'node:child_process'

/** The usage and flags of a command and of all below it, as its help shows them. */
export function commands(path: readonly string[] = []): string[] {
  const help = execFileSync(process.execPath, ['dist/cli.js', ...path, '--help'], { encoding: 'utf8' })
  const termsUnder = (heading: string) => {
    const section = help.split('\n\n').find((paragraph) => paragraph.startsWith(`${heading}:`)) ?? ''
    return Array.from(section.matchAll(/^ {2}(\S+(?: \S+)*)/gm), ([, term]) => term!)
  }
  const flags = termsUnder('Options').filter((flag) => !flag.endsWith('--help'))
  const variables = Array.from(help.matchAll(/\benv:\s+(\w+)/g), ([, name]) => `$${name}`)
  const below = termsUnder('Commands').map((usage) => usage.split(/[ |]/)[0]!)
  return [
    /^Usage: (.*)/.exec(help)![1]!,
    ...[...flags, ...variables].map((each) => `    ${each}`),
    ...below.filter((name) => name !== 'help').flatMap((name) => commands([...path, name])),
  ]
}
