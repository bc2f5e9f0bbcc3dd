export function percentile(values: readonly number[], fraction: number): number {
  const sorted = values.toSorted((a, b) => a - b)
  return sorted[Math.min(sorted.length - 1, Math.floor(fraction * sorted.length))]!
}

export const median = (values: readonly number[]) => percentile(values, 0.5)

/** Prints a Markdown table, with numbers rounded to three digits. */
export function printTable(header: readonly string[], rows: readonly (readonly (string | number)[])[]): void {
  const cell = (value: string | number) =>
    typeof value === 'number' ? Number(value.toPrecision(3)).toLocaleString('en-US') : value
  for (const cells of [header, header.map(() => '---'), ...rows]) console.log(`| ${cells.map(cell).join(' | ')} |`)
}
