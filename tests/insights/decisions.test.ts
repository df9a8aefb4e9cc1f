import { expect, it, onTestFinished } from "vitest";
import { eventually } from "../support/eventually";
import { newId, serverForTests } from "../support/server";
import { startStandIn } from "../support/stand-in";

const server = serverForTests();

/** A queue with a skill limit of 100, a metric over custom events, and a decision that is evaluated every 10 s. */
async function setUp(fieldsFor) {
  const id = newId("tuned");
  await server.queue({ rules: [{ id: "skill", type: "spread", attribute: "rating", max: 100 }] }, id);
  await server.api("PUT", `/metrics/${id}`, { event: id, field: "$.gap", aggregate: "avg", windowSeconds: 5 });
  const set = (change) => ({ queue: id, rule: "skill", field: "max", ...change });
  const saved = await server.api("PUT", `/decisions/${id}`, { metric: id, everySeconds: 10, ...fieldsFor(set, id) });
  const catchUp = () => eventually(async () => expect(await server.services.insights.catchUp()).toBe(true));
  await catchUp();
  return {
    id,
    saved,
    /** Lets 10 s pass, in whose last second these gaps occur. */
    async observe(...gaps) {
      await server.advance(9);
      for (const gap of gaps) await server.api("POST", "/events", { type: id, data: { gap } });
      await catchUp();
      await server.advance(1);
      await catchUp();
      const { version, config } = (await server.api("GET", `/queues/${id}`)).body;
      return [(await server.api("GET", `/decisions/${id}`)).body.lastEvaluation.outcome, config.rules[0].max, version];
    },
  };
}

const above = (value) => ({ op: ">", value });

it("acts by its first row that holds, makes no version for no change, and can be rolled back", async () => {
  const { id, observe } = await setUp((set) => ({
    rows: [
      { when: above(50), set: set({ value: 30 }) },
      { when: { op: "lt", value: 50 }, set: set({ value: 50 }) },
    ],
  }));
  expect(await observe()).toEqual(["too_few_samples", 100, 1]);
  expect(await observe(60, 80)).toEqual(["acted", 30, 2]);
  expect(await observe(90)).toEqual(["unchanged", 30, 2]);
  expect(await observe(50)).toEqual(["no_row", 30, 2]);
  expect(await observe(10)).toEqual(["acted", 50, 3]);

  const audited = await server.database.prisma.auditEntry.findMany({ where: { actorId: id }, orderBy: { id: "asc" } });
  expect(audited).toMatchObject([
    { actorKind: "decision", action: "queue.save", note: expect.stringContaining("was 70") },
    {},
  ]);
  expect((await server.api("GET", `/decisions/${id}/firings`)).body.items).toMatchObject([
    { value: 10, row: 1 },
    { value: 70, row: 0 },
  ]);
  const { markers } = (await server.api("GET", `/metrics/${id}/series`)).body;
  expect(markers.filter(({ queue }) => queue === id)).toMatchObject([
    { kind: "decision" },
    { label: expect.stringContaining("30 to 50") },
  ]);

  await server.api("PUT", `/decisions/${id}/enabled`, { enabled: false });
  await server.api("POST", `/queues/${id}/versions/1/restore`, {});
  expect((await observe(99)).slice(1)).toEqual([100, 4]);
});

it("keeps to its bounds, its pause and its least number of samples", async () => {
  const { observe } = await setUp((set) => ({
    bounds: { max: 170 },
    pauseSeconds: 15,
    minSamples: 2,
    rows: [{ when: above(0), set: set({ by: 40 }) }],
  }));
  expect(await observe(1)).toEqual(["too_few_samples", 100, 1]);
  expect(await observe(1, 1)).toEqual(["acted", 140, 2]);
  expect(await observe(1, 1)).toEqual(["pausing", 140, 2]);
  expect(await observe(1, 1)).toEqual(["acted", 170, 3]);
});

const PATIENCE = { rule: "patience", field: "pointsPerSecond" };

async function patienceAfter({ id, observe }, gap) {
  const [outcome] = await observe(gap);
  return [outcome, (await server.api("GET", `/queues/${id}`)).body.config.patience?.pointsPerSecond];
}

it("switches patience on in a queue that has none, and off again", async () => {
  const tuned = await setUp((set) => ({
    bounds: { min: 1 },
    rows: [
      { when: above(50), set: set({ ...PATIENCE, value: 5 }) },
      { when: above(0), set: set({ ...PATIENCE, value: false }) },
    ],
  }));
  expect(tuned.saved.body.warnings).toEqual([]);
  expect(await patienceAfter(tuned, 10)).toEqual(["unchanged", undefined]);
  expect(await patienceAfter(tuned, 60)).toEqual(["acted", 5]);
  expect(await patienceAfter(tuned, 60)).toEqual(["unchanged", 5]);
  expect(await patienceAfter(tuned, 10)).toEqual(["acted", undefined]);
  expect((await server.api("GET", `/decisions/${tuned.id}/firings`)).body.items).toMatchObject([
    { summary: expect.stringContaining("from 5 to off") },
    { summary: expect.stringContaining("from off to 5") },
  ]);
});

it("steps patience down from off, starting at the upper bound", async () => {
  const tuned = await setUp((set) => ({
    bounds: { min: 2, max: 20 },
    rows: [
      { when: above(50), set: set({ ...PATIENCE, by: -15 }) },
      { when: above(0), set: set({ ...PATIENCE, by: 1 }) },
    ],
  }));
  const seen = [];
  for (const gap of [10, 60, 60, 60, 10]) seen.push((await patienceAfter(tuned, gap))[1]);
  expect(seen).toEqual([undefined, 20, 5, 2, 3]);
});

it.each([
  [{ min: 1 }, "bounds.max as the value to start at"],
  [{ min: 0, max: 20 }, "bounds.min above 0"],
])("refuses steps of patience within %o", async (bounds, message) => {
  const { saved } = await setUp((set) => ({ bounds, rows: [{ when: above(0), set: set({ ...PATIENCE, by: -1 }) }] }));
  expect(saved.body.error.message).toContain(message);
});

it("still reaches a rule whose id is patience", async () => {
  const { id, observe } = await setUp((set) => ({ rows: [{ when: above(0), set: set({ value: 30 }) }] }));
  await server.queue({ rules: [{ id: "patience", type: "spread", attribute: "rating", max: 100 }] }, id);
  const rows = [{ when: above(0), set: { queue: id, rule: "patience", field: "max", value: 30 } }];
  await server.api("PUT", `/decisions/${id}`, { metric: id, everySeconds: 10, rows });
  await eventually(async () => expect(await server.services.insights.catchUp()).toBe(true));
  expect(await observe(1)).toEqual(["acted", 30, 3]);
});

it("changes nothing in a dry run, and says what it would have done", async () => {
  const { id, observe } = await setUp((set, id) => ({
    dryRun: true,
    rows: [{ when: above(0), set: set({ value: 30 }), publish: { channel: id, message: "x" } }],
  }));
  expect([await observe(1), await observe(2)]).toEqual(Array(2).fill(["dry_run", 100, 1]));
  expect((await server.api("GET", `/decisions/${id}/firings`)).body.items).toMatchObject([
    { summary: expect.stringContaining("100 to 30") },
  ]);
  expect((await server.api("GET", `/channels/${id}/messages`)).body.items).toEqual([]);
});

it("publishes with variables, and calls a webhook", async () => {
  const receiver = await startStandIn();
  onTestFinished(() => receiver.close());
  const webhook = (
    await server.api("POST", "/webhooks", { name: "Alerts", url: receiver.url, events: ["match.finished"] })
  ).body;
  const { id, observe } = await setUp((_, id) => ({
    rows: [
      {
        when: above(5),
        publish: { channel: id, message: { text: "The gap is ${value}" } },
        webhook: { id: webhook.id },
      },
    ],
  }));
  await observe(6, 7);
  expect((await server.api("GET", `/channels/${id}/messages`)).body.items).toMatchObject([
    { message: { text: "The gap is 6.5" } },
  ]);
  await expect
    .poll(() => receiver.ofType("decision.fired"))
    .toMatchObject([{ json: { data: { value: 6.5, decision: id } } }]);
});

it.each([
  [(set) => ({ set: set({ rule: "nope", value: 1 }) }), 'rows[0].set: The queue has no rule "nope"'],
  [(set) => ({ set: set({ value: -1 }) }), "rules[0].max"],
  [(set) => ({ set: set({ by: 5 }) }), "bounds.max"],
  [(set) => ({ set: set({ ...PATIENCE, value: 0 }) }), "patience.pointsPerSecond"],
  [(set) => ({ set: set({ ...PATIENCE, value: true }) }), "patience.pointsPerSecond"],
  [(set) => ({ set: set({ rule: "patience", field: "enabled", value: false }) }), "Patience has one field"],
  [() => ({ publish: { channel: "news", message: "${secret}" } }), "is not a variable"],
  [() => ({ webhook: { id: "nope" } }), "no webhook"],
  [() => ({}), "must have an action"],
])("is refused when an action cannot work (%#)", async (action, message) => {
  const { saved } = await setUp((set) => ({ rows: [{ when: above(0), ...action(set) }] }));
  expect(saved.body.error).toMatchObject({ code: "invalid", message: expect.stringContaining(message) });
});

it("warns of a row that cannot be reached and of a rival, and shows a failure as a problem", async () => {
  const { id, saved, observe } = await setUp((set) => ({
    rows: [above(10), above(20)].map((when) => ({ when, set: set({ value: 30 }) })),
  }));
  expect(saved.body.warnings).toMatchObject([{ row: 1, message: expect.stringContaining("never be reached") }]);
  const rival = await server.api("PUT", `/decisions/${id}-rival`, {
    metric: id,
    rows: [{ ...saved.body.rows[0], when: above(1000) }],
  });
  expect(rival.body.warnings).toMatchObject([{ message: expect.stringContaining(`"${id}" also sets skill.max`) }]);

  await server.queue({ rules: [{ id: "renamed", type: "spread", attribute: "rating", max: 100 }] }, id);
  expect(await observe(99)).toEqual(["failed", 100, 2]);
  expect(await server.services.insights.decisions.problems()).toMatchObject([
    { message: expect.stringContaining('no rule "skill"') },
  ]);
});
