// Plants an endless job in the matcher's thread, from outside the product. Start a server with
//
//   NODE_OPTIONS="--require /path/to/endless-job.cjs" ENDLESS_JOBS=/some/folder
//
// While that folder holds a file named QUEUE.JOB, such as `ranked-1v1.pass`, each such job that begins never ends.
// It adds a character to the file as it begins. The jobs are `pass`, `hints`, `explain` and `load`.
const { appendFileSync, existsSync } = process.getBuiltinModule("node:fs");
const { join } = process.getBuiltinModule("node:path");
const { parentPort, workerData } = process.getBuiltinModule("node:worker_threads");

if (parentPort && workerData instanceof BigInt64Array) {
  const on = parentPort.on.bind(parentPort);
  const planted = (listener) => (request) => {
    const file = join(process.env.ENDLESS_JOBS, `${request.queueId}.${request.job}`);
    const isSkipped = request.id <= Atomics.load(workerData, 0);
    if (isSkipped || !existsSync(file)) return listener(request);
    appendFileSync(file, ".");
    for (;;);
  };
  parentPort.on = (event, listener) => on(event, event === "message" ? planted(listener) : listener);
}
