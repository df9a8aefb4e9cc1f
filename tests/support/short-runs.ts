/**
 * Global setup of Vitest and Playwright: tunes the commands that tests start, which live for seconds. Benchmarks do
 * without it, and run the product as it is.
 */
export default function setup(): void {
  // V8 would optimise Prisma's WebAssembly in the background, and collect garbage many times while its heap grows.
  process.env.MATCHWRIGHT_TEST_NODE_FLAGS = "--liftoff-only --min-semi-space-size=16";
  // On Linux, huge pages mean fewer page faults.
  process.env.GLIBC_TUNABLES ??= "glibc.malloc.hugetlb=1";
}
