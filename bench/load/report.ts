export const whole = (value: number): string => Math.round(value).toLocaleString("en-US");
export const kibibytes = (bytes: number): string => (bytes / 1024).toFixed(1);
export const mebibytes = (bytes: number): string => whole(bytes / 1024 ** 2);

/** Prints a figure beside its target. A miss fails the run. */
export function report(label: string, figure: string, { target, met }: { target: string; met: boolean }): void {
  console.log(`${met ? "met   " : "MISSED"} ${label}: ${figure} (target: ${target})`);
  if (!met) process.exitCode = 1;
}
