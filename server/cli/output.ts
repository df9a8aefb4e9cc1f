/** Resolves once stdout has taken all of the text, so that exiting cannot cut it. A reader may stop early, as `head` does. */
export function print(text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    // The write's callback gets the error too; without a listener the event would end the process.
    process.stdout.once("error", () => undefined);
    process.stdout.write(`${text}\n`, (error?: NodeJS.ErrnoException | null) =>
      error && error.code !== "EPIPE" ? reject(error) : resolve(),
    );
  });
}

export function formatNumber(value: number, decimals = 0): string {
  return value.toFixed(decimals).replace(/(?<!\.\d*)\B(?=(\d{3})+(?!\d))/g, ",");
}

export function countOf(count: number, one: string, many = `${one}s`): string {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}

export interface TableColumn {
  title: string;
  align: "left" | "right";
}

/** Lines up rows under their titles. */
export function formatTable(columns: readonly TableColumn[], rows: readonly (readonly string[])[]): string {
  const lines = [columns.map(({ title }) => title), ...rows];
  const widths = columns.map((_, place) => lines.reduce((widest, cells) => Math.max(widest, cells[place]!.length), 0));
  const pad = (cell: string, place: number): string =>
    columns[place]!.align === "left" ? cell.padEnd(widths[place]!) : cell.padStart(widths[place]!);
  return lines.map((cells) => cells.map(pad).join("  ").trimEnd()).join("\n");
}
