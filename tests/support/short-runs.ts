/**
 * Flags for Node processes that live for seconds. V8 would optimise Prisma's WebAssembly in the background, which
 * pays only in a long run, and would collect garbage many times while its heap grows.
 */
export const SHORT_RUN_FLAGS = ["--liftoff-only", "--min-semi-space-size=16"];

/** Sets the environment that the tests' processes inherit. Benchmarks do not call this, and run the product as it is. */
export function tuneForShortRuns(): void {
  process.env.MATCHWRIGHT_TEST_NODE_FLAGS = SHORT_RUN_FLAGS.join(" ");
  // On Linux, huge pages save thousands of page faults for each password that is hashed.
  process.env.GLIBC_TUNABLES ??= "glibc.malloc.hugetlb=1";
}
